import { ArchiveRestore, Copy, Trash2 } from "lucide";
import type { ComponentChildren, VNode } from "preact";
import { Button, Icon } from "../../../../../runtime/forms/browser/for-editor.js";
import type { Key } from "../../protocol.js";
import { call } from "../api.js";
import { countOf, type Table } from "../project.js";
import { reportEdit, reportFailure } from "../toast.js";

interface RowActionsProps {
  readonly table: Table;
  readonly keys: readonly Key[];
  readonly areDeleted: boolean;
  /** One row is copied in a form, where its unique values can be changed first. */
  readonly onCopy: (key: Key) => void;
  readonly onDelete: () => void;
  readonly onDone: () => void;
}

/** What can be done with some rows, in the bar over the grid and in a row's form alike. */
export function RowActions({
  table,
  keys,
  areDeleted,
  onCopy,
  onDelete,
  onDone,
}: RowActionsProps): VNode {
  function run(action: "duplicate" | "restore", done: string): void {
    call(action, { table: table.name, keys }).then((edited) => {
      onDone();
      reportEdit(`${done} ${countOf(edited.count)}.`, edited);
    }, reportFailure);
  }
  const [only, another] = keys;
  const duplicate = (): void => (only && !another ? onCopy(only) : run("duplicate", "Duplicated"));
  return (
    <>
      {areDeleted ? (
        <Button icon={ArchiveRestore} label="Restore" onClick={() => run("restore", "Restored")} />
      ) : (
        <Button icon={Copy} label="Duplicate" shrinks onClick={duplicate} />
      )}
      <button type="button" class="button destroys" onClick={onDelete}>
        <Icon of={Trash2} /> <span class="label">{areDeleted ? "Delete for good" : "Delete"}</span>
      </button>
    </>
  );
}

export function SelectionBar({
  children,
  ...props
}: RowActionsProps & { children: ComponentChildren }): VNode {
  return (
    <div class="toolbar selection" role="group" aria-label="Selected rows">
      <strong role="status">{countOf(props.keys.length)} selected</strong>
      {children}
      <RowActions {...props} />
      <Button class="button quiet" label="Clear" onClick={props.onDone} />
    </div>
  );
}
