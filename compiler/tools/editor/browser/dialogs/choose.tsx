import type { VNode } from "preact";
import { useId } from "preact/hooks";

interface ChooseProps<Value> {
  readonly label: string;
  readonly value: Value | undefined;
  readonly options: readonly (readonly [value: Value, label: string])[];
  readonly onChoose: (value: Value) => void;
}

export function Choose<Value extends string | undefined>({
  label,
  value,
  options,
  onChoose,
}: ChooseProps<Value>): VNode {
  const id = useId();
  return (
    <div class="field">
      <div class="caption">
        <label for={id}>{label}</label>
      </div>
      <select
        id={id}
        class="control"
        value={value ?? ""}
        onChange={(event) => onChoose((event.currentTarget.value || undefined) as Value)}
      >
        {options.map(([each, text]) => (
          <option key={each ?? ""} value={each ?? ""}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}
