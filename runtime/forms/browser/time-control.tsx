import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { placeholderFor, type ControlProps } from "./control-props.js";
import { toLocalTime } from "./format.js";

/** The draft of a control that is half filled in. It is no valid value, and it is not null either. */
const UNFINISHED = "unfinished";
const LAST = { date: "9999-12-31", datetime: "9999-12-31T23:59:59" };

/** The browser's own pickers. An instant is shown on this computer's clock. */
export function TimeControl({ field, draft, onDraft, wiring, locked }: ControlProps): VNode {
  const input = useRef<HTMLInputElement>(null);
  const typed = useRef<string | null | undefined>(undefined);
  // The picker stops at milliseconds, and would cut a finer time short.
  const [isTooFine] = useState(
    ("precision" in field && field.precision !== undefined) || /\.\d{4}/.test(draft ?? ""),
  );
  const [hasFraction] = useState(/\.\d*[1-9]/.test(draft ?? ""));
  const isInstant = field.type === "datetime" && !isTooFine;

  // Writing the value back while someone types would move the caret, so only others' changes are.
  useLayoutEffect(() => {
    if (!input.current || draft === typed.current) return;
    typed.current = draft;
    input.current.value = draft !== null && isInstant ? toLocalTime(draft) : (draft ?? "");
  }, [draft]);

  function read(): void {
    const { value, validity } = input.current as HTMLInputElement;
    const instant = isInstant ? new Date(value).toJSON() : value;
    typed.current = validity.badInput ? UNFINISHED : value === "" ? null : (instant ?? UNFINISHED);
    onDraft(typed.current);
  }

  /** A browser sends no input event until every part is filled in. */
  function noteUnfinished(): void {
    const { value, validity } = input.current as HTMLInputElement;
    if (value === "" && validity.badInput !== (draft === UNFINISHED)) read();
  }

  const type = isTooFine ? "text" : isInstant ? "datetime-local" : field.type;
  return (
    <input
      {...wiring}
      ref={input}
      type={type as "text"}
      class={draft === null ? "control absent" : "control"}
      placeholder={
        isTooFine && field.type === "datetime" ? "2026-01-31T13:05:00.000000Z" : undefined
      }
      title={draft === null ? placeholderFor(field, draft) : undefined}
      step={field.type === "date" ? undefined : hasFraction ? "0.001" : "1"}
      max={field.type === "time" ? undefined : LAST[isInstant ? "datetime" : "date"]}
      readOnly={locked}
      onInput={read}
      onKeyUp={noteUnfinished}
    />
  );
}
