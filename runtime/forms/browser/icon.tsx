import type { IconNode } from "lucide";
import { h, type AriaAttributes, type ButtonHTMLAttributes, type VNode } from "preact";

export function Icon({ of }: { of: IconNode }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      {of.map(([tag, attributes]) => h(tag, attributes))}
    </svg>
  );
}

type Behaviour = Pick<ButtonHTMLAttributes<HTMLButtonElement>, "onClick" | "disabled" | "tabIndex">;

interface ButtonProps extends Behaviour, AriaAttributes {
  id?: string;
  type?: "submit";
  form?: string;
  class?: string;
  icon?: IconNode;
  label: string;
  /** Where room is short, the icon alone shows. */
  shrinks?: boolean;
}

export function Button({ icon, label, shrinks, ...rest }: ButtonProps): VNode {
  return (
    <button type="button" class="button" {...rest}>
      {icon && [<Icon of={icon} />, " "]}
      {shrinks ? <span class="label">{label}</span> : label}
    </button>
  );
}

export function Submit(props: ButtonProps): VNode {
  return <Button type="submit" class="button primary" {...props} />;
}

type IconButtonProps = Behaviour & { icon: IconNode; label: string };

export function IconButton({ icon, label, ...rest }: IconButtonProps): VNode {
  return (
    <button type="button" class="button quiet square" aria-label={label} title={label} {...rest}>
      <Icon of={icon} />
    </button>
  );
}
