import type { VNode } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { isNumeric, valueAt, type FormColumn } from "../../../../../runtime/for-compiler.js";
import { FieldControl, Problem } from "../../../../../runtime/forms/browser/for-editor.js";
import type { ShownRow } from "../../protocol.js";
import { labelOf, lookup, type Table } from "../project.js";
import { ConflictNotice } from "../row/conflict-notice.js";
import { useRowEdit } from "../row/use-row-edit.js";

/** Anything else opens the row's form, which has the room for it. */
export function fitsInCell(column: FormColumn, row: ShownRow): boolean {
  const { field, name, path } = column;
  const isLarge = field.list || field.type === "json" || field.type === "bytes" || field.secret;
  return !isLarge && !row.withheld.includes(name) && valueAt(row.values, path) !== undefined;
}

interface CellEditorProps {
  readonly table: Table;
  readonly row: ShownRow;
  readonly column: FormColumn;
  /** The character that began the edit, and replaces the value. */
  readonly typed: string | undefined;
  /** `step` is how many cells onward the focus goes. It is absent where the focus has left. */
  readonly onDone: (step?: number, saved?: ShownRow) => void;
}

export function CellEditor({ table, row, column, typed, onDone }: CellEditorProps): VNode {
  const { field, name } = column;
  const takesText =
    !table.model.referenceOf(column) &&
    (isNumeric(field) || field.type === "string" || field.type === "uuid");
  const first = typed !== undefined && takesText ? new Map([[name, typed]]) : undefined;
  const edit = useRowEdit(table, row, first);
  const { form } = edit;
  const id = useId();
  const box = useRef<HTMLDivElement>(null);
  const isOver = useRef(false);

  useLayoutEffect(() => {
    const control = box.current?.querySelector<HTMLInputElement>("input, select, textarea");
    control?.focus();
    if (takesText && !first) control?.select();
    box.current?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, []);

  function finish(step?: number, saved?: ShownRow): void {
    isOver.current = true;
    onDone(step, saved);
  }

  async function save(step?: number): Promise<void> {
    const saved = !isOver.current && (await edit.save());
    if (saved) finish(step, saved);
  }

  function onKeyDown(event: KeyboardEvent): void {
    event.stopPropagation();
    const { key, shiftKey, isComposing } = event;
    const isOnButton = event.target instanceof HTMLButtonElement;
    if (isComposing) return;
    if (key === "Escape") finish(0);
    else if (key === "Enter" && !shiftKey && !isOnButton) void save(0);
    else if (key === "Tab" && !edit.conflict) void save(shiftKey ? -1 : 1);
    else return;
    event.preventDefault();
  }

  /** Clicking elsewhere saves. Switching to another window does not. */
  function onFocusOut({ relatedTarget }: FocusEvent): void {
    const hasLeft = document.hasFocus() && !box.current?.contains(relatedTarget as Node | null);
    if (hasLeft && !edit.conflict) void save();
  }

  const messages = form.problems.map((problem) => {
    const other = problem.field === name ? "" : (table.model.column(problem.field)?.label ?? "");
    return `${other} ${problem.message}`.trim();
  });
  const wiring = {
    id,
    "aria-label": labelOf(table.model, column),
    "aria-invalid": messages.length > 0,
    "aria-describedby": messages.length > 0 ? `${id}-problem` : undefined,
  };
  return (
    <div
      class="cell-editor"
      ref={box}
      tabIndex={-1}
      onKeyDown={onKeyDown}
      onFocusOut={onFocusOut}
      onDblClick={(event) => event.stopPropagation()}
    >
      <FieldControl
        {...{ form, column, wiring, lookup }}
        locked={false}
        onSettled={() => void save(0)}
      />
      {messages.length > 0 && <Problem id={`${id}-problem`} message={messages.join("; ")} />}
      {edit.conflict && (
        <ConflictNotice
          table={table}
          changed={edit.conflict}
          onOverwrite={() => void save(0)}
          onDiscard={() => finish(0)}
        />
      )}
    </div>
  );
}
