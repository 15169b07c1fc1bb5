import type { ComponentChildren, VNode } from "preact";
import { Button, Fields, Submit } from "../../../../../runtime/forms/browser/for-editor.js";
import type { ShownRow } from "../../protocol.js";
import { lookup, type Table } from "../project.js";
import { dropLeaveGuard, useLeaveGuard } from "../route.js";
import { Alert } from "../states.js";
import { ConflictNotice } from "./conflict-notice.js";
import { ReferenceLink } from "./reference-link.js";
import { Relations } from "./relations.js";
import { useRowEdit } from "./use-row-edit.js";

interface StoredRowFormProps {
  readonly table: Table;
  readonly row: ShownRow;
  /** Why the row could not be read again. What was typed stays meanwhile. */
  readonly failure: string | undefined;
  readonly onReveal: (field: string) => void;
  readonly onSaved?: () => void;
  /** More buttons. */
  readonly children?: ComponentChildren;
}

export function StoredRowForm({
  table,
  row,
  failure,
  onReveal,
  onSaved,
  children,
}: StoredRowFormProps): VNode {
  const edit = useRowEdit(table, row);
  const { form, conflict } = edit;
  const { isDirty } = form.state;
  const locked = !table.canChange || row.deleted;
  useLeaveGuard(isDirty);

  async function save(): Promise<void> {
    if (locked || !(await edit.save())) return;
    edit.discard();
    dropLeaveGuard();
    onSaved?.();
  }

  function submit(event: Event): void {
    event.preventDefault();
    if (!conflict) void save();
  }

  return (
    <div class="row-form">
      <div class="row-body" tabIndex={locked ? 0 : undefined}>
        {failure && <Alert>{failure}</Alert>}
        {row.deleted && <p class="notice">This row is deleted. Restore it to change it.</p>}
        {conflict && (
          <ConflictNotice
            table={table}
            changed={conflict}
            onOverwrite={() => void save()}
            onDiscard={edit.discard}
          />
        )}
        <form id="row-form" noValidate onSubmit={submit}>
          <Fields
            {...{ form, locked, lookup, onReveal }}
            masked={row.withheld}
            beside={(reference) => <ReferenceLink form={form} reference={reference} />}
          />
        </form>
        <Relations table={table} row={row} locked={locked} />
      </div>
      {table.canChange && (
        <div class="row-buttons">
          {!locked && (
            <>
              <Submit
                form="row-form"
                label={edit.isSending ? "Saving…" : "Save"}
                disabled={!isDirty || conflict !== undefined}
              />
              <Button
                class="button quiet"
                label="Revert"
                disabled={!isDirty}
                onClick={edit.discard}
              />
            </>
          )}
          <span class="gap" />
          {children}
        </div>
      )}
    </div>
  );
}
