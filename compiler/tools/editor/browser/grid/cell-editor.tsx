import type { VNode } from "preact";
import { useEffect, useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { FormColumn } from "../../../../../runtime/for-compiler.js";
import { labelOf, lookup, type Table } from "../project.js";
import { selectedIn, type Choice, type Draft } from "./draft.js";
import type { Sheet } from "./sheet.js";

const TYPING_PAUSE = 120;

function useChoices({ model }: Table, column: FormColumn, search: string): readonly Choice[] {
  const reference = model.referenceOf(column);
  const [found, setFound] = useState<{ search: string; choices: readonly Choice[] }>();
  useEffect(() => {
    if (!reference) return;
    // Without the list, a title can still be typed.
    const ask = (): Promise<void> =>
      lookup({ model: reference.model, fields: reference.to, search }).then(
        (rows) =>
          setFound({
            search,
            choices: rows.map(({ title, values }) => ({ title, value: values[0] ?? null })),
          }),
        () => {},
      );
    const timer = setTimeout(ask, search === "" ? 0 : TYPING_PAUSE);
    return () => clearTimeout(timer);
  }, [search]);
  const { field } = column;
  if (reference) return found?.search === search ? found.choices : [];
  if (field.list) return [];
  const all: Choice[] =
    field.type === "enum"
      ? field.options.map(({ name, label }) => ({ title: label, value: name }))
      : field.type === "bool"
        ? [
            { title: "Yes", value: true },
            { title: "No", value: false },
          ]
        : [];
  return all.filter(({ title }) => title.toLowerCase().includes(search.toLowerCase()));
}

/** A text box for every type: a picker would take typed keys for its own. */
export function CellEditor({ sheet, draft }: { sheet: Sheet; draft: Draft }): VNode {
  const { table } = sheet.rows;
  const { column } = draft;
  const id = useId();
  const box = useRef<HTMLInputElement>(null);
  const [, redraw] = useState({});
  const choices = useChoices(table, column, draft.isTouched ? draft.text : "");
  const active = choices.findIndex(({ value }) => value === draft.choice?.value);

  useLayoutEffect(() => {
    const input = box.current as HTMLInputElement;
    if (input.value === draft.text) return;
    input.value = draft.text;
    input.setSelectionRange(...selectedIn(draft));
  });
  useLayoutEffect(() => {
    box.current?.parentElement
      ?.querySelector("[aria-selected=true]")
      ?.scrollIntoView({ block: "nearest" });
  }, [active]);

  function choose(choice: Choice | undefined): void {
    draft.choice = choice;
    redraw({});
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = event.key === "ArrowDown" ? 1 : event.key === "ArrowUp" ? -1 : 0;
    const isInList = !draft.replaces || event.altKey || draft.choice;
    if (step === 0 || !isInList || sheet.isWaiting) return;
    event.preventDefault();
    event.stopPropagation();
    choose(choices[Math.min(active + step, choices.length - 1)]);
  }

  return (
    <div class="cell-editor">
      <input
        ref={box}
        type="text"
        autocomplete="off"
        spellcheck={false}
        aria-label={labelOf(table.model, column)}
        aria-controls={choices.length > 0 ? id : undefined}
        aria-activedescendant={active >= 0 ? `${id}-${active}` : undefined}
        onKeyDown={onKeyDown}
        onInput={({ currentTarget: { value, selectionEnd } }) => {
          Object.assign(draft, {
            text: value,
            caret: selectionEnd,
            anchor: undefined,
            isTouched: true,
          });
          choose(undefined);
        }}
        // Clicking elsewhere saves. Switching to another window does not.
        onBlur={() => document.hasFocus() && sheet.commit(draft)}
      />
      {choices.length > 0 && (
        <div class="choices" onMouseDown={(event) => event.preventDefault()}>
          <ul id={id} role="listbox" aria-label="Choices">
            {choices.map((choice, at) => (
              <li
                key={at}
                id={`${id}-${at}`}
                role="option"
                aria-selected={at === active}
                onClick={() => {
                  choose(choice);
                  sheet.commit(draft);
                }}
              >
                <span>{choice.title}</span>{" "}
                {table.model.referenceOf(column) && <small>{String(choice.value)}</small>}
              </li>
            ))}
          </ul>
        </div>
      )}
    </div>
  );
}
