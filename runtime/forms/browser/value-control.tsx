import { Eye, EyeOff } from "lucide";
import type { TargetedEvent, VNode } from "preact";
import { useState } from "preact/hooks";
import type { Labelled } from "../definition.js";
import { isNumeric } from "../text.js";
import { BytesControl } from "./bytes-control.js";
import { placeholderFor, type ControlProps } from "./control-props.js";
import { IconButton } from "./icon.js";
import { TimeControl } from "./time-control.js";

const YES_OR_NO = [
  { name: "true", label: "Yes" },
  { name: "false", label: "No" },
];
const MOST_VISIBLE_LINES = 12;

/** The control for one value: a field's, or an item of a list. */
export function ValueControl(props: ControlProps): VNode {
  const { field, draft, onDraft, wiring, locked, isUnseen } = props;
  switch (field.type) {
    case "enum":
      return <Select {...props} options={field.options} />;
    case "bool":
      return (field.optional || isUnseen) && !field.list ? (
        <Select {...props} options={YES_OR_NO} />
      ) : (
        <Switch
          {...wiring}
          disabled={locked}
          checked={draft === "true"}
          onSwitch={(isOn) => onDraft(String(isOn))}
        />
      );
    case "date":
    case "time":
    case "datetime":
      return <TimeControl {...props} />;
    case "bytes":
      return <BytesControl {...props} />;
    default:
      return <TextControl {...props} />;
  }
}

function Select({
  field,
  draft,
  onDraft,
  wiring,
  locked,
  isUnseen,
  options,
}: ControlProps & { options: readonly Labelled[] }): VNode {
  const canBeNull = field.optional && !field.list;
  return (
    <select
      {...wiring}
      class={draft ? "control" : "control absent"}
      disabled={locked}
      value={draft ?? ""}
      onChange={(event) => onDraft(event.currentTarget.value || (isUnseen ? "" : null))}
    >
      {(canBeNull || isUnseen || !draft) && (
        <option value="">
          {isUnseen && draft !== null ? "unchanged" : placeholderFor(field, null) || "Choose…"}
        </option>
      )}
      {options.map(({ name, label, help }) => (
        <option key={name} value={name} title={help}>
          {label}
        </option>
      ))}
    </select>
  );
}

type SwitchProps = { checked: boolean; disabled?: boolean; onSwitch: (isOn: boolean) => void };

export function Switch({ onSwitch, ...rest }: SwitchProps): VNode {
  const onChange = (event: TargetedEvent<HTMLInputElement>): void =>
    onSwitch(event.currentTarget.checked);
  return <input {...rest} class="switch" type="checkbox" role="switch" onChange={onChange} />;
}

/** Numbers are typed as text too, since a number control would round a bigint or a decimal. */
function TextControl({ field, draft, onDraft, wiring, locked, isUnseen }: ControlProps): VNode {
  const [isRevealed, setRevealed] = useState(false);
  const lines = (draft ?? "").split(/\r\n?|\n/).length;
  // A control of one line would drop line ends. Once it has several, it keeps its shape.
  const [wasLong] = useState(lines > 1);
  const shared = {
    ...wiring,
    class: field.type === "string" ? "control" : "control code",
    value: draft ?? "",
    placeholder: isUnseen && draft === "" ? "unchanged" : placeholderFor(field, draft),
    readOnly: locked,
    spellcheck: field.multiline === true && !field.secret,
    autocomplete: "off",
    onInput: (event: TargetedEvent<HTMLInputElement | HTMLTextAreaElement>) =>
      onDraft(event.currentTarget.value),
  };
  if (field.multiline || field.type === "json" || wasLong || lines > 1) {
    return <textarea {...shared} rows={Math.min(Math.max(lines, 3), MOST_VISIBLE_LINES)} />;
  }
  if (field.secret && !isRevealed) {
    return (
      <>
        <input {...shared} type="password" autocomplete="new-password" />
        <IconButton icon={Eye} label={`Show ${field.label}`} onClick={() => setRevealed(true)} />
      </>
    );
  }
  // A keypad of digits has no minus sign.
  const hasKeypad = isNumeric(field) && Number(field.min) >= 0;
  const mode = field.email ? "email" : field.url ? "url" : hasKeypad ? "decimal" : undefined;
  return (
    <>
      <input {...shared} type="text" inputMode={mode} />
      {field.secret && (
        <IconButton
          icon={EyeOff}
          label={`Hide ${field.label}`}
          onClick={() => setRevealed(false)}
        />
      )}
    </>
  );
}
