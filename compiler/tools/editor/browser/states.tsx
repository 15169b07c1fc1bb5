import { CircleAlert, type IconNode } from "lucide";
import type { ComponentChildren, VNode } from "preact";
import { Button, Icon } from "../../../../runtime/forms/browser/for-editor.js";
import { announce } from "./api.js";

interface EmptyProps {
  readonly icon: IconNode;
  readonly title: string;
  readonly children?: ComponentChildren;
}

export function Empty({ icon, title, children }: EmptyProps): VNode {
  return (
    <div class="state">
      <Icon of={icon} />
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export function Loading(): VNode {
  return (
    <div class="state loading" role="status">
      <span class="spinner" />
      <p>Loading…</p>
    </div>
  );
}

/** In the place of something that has not come: why not, or else that it is on its way. */
export function Awaited({ failure }: { failure: string | undefined }): VNode {
  if (!failure) return <Loading />;
  return (
    <Empty icon={CircleAlert} title="This cannot be shown">
      <p role="alert">{failure}</p>
      <Button label="Try again" onClick={() => announce("state")} />
    </Empty>
  );
}

export function Alert({ children }: { children: ComponentChildren }): VNode {
  return (
    <p class="notice bad" role="alert">
      {children}
    </p>
  );
}

interface PageHeaderProps extends Omit<EmptyProps, "icon"> {
  readonly help?: string;
  readonly badge?: string;
}

export function PageHeader({ title, help, badge, children }: PageHeaderProps): VNode {
  return (
    <header class="page-header">
      <div class="page-title">
        <h1>{title}</h1>
        {badge && <span class="badge">{badge}</span>}
        {help && <p class="help">{help}</p>}
      </div>
      <div class="actions">{children}</div>
    </header>
  );
}
