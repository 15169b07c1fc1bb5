import type { VNode } from "preact";
import type { PlainRow } from "../../../../../runtime/for-compiler.js";
import {
  Button,
  Fields,
  Submit,
  useForm,
} from "../../../../../runtime/forms/browser/for-editor.js";
import type { Key } from "../../protocol.js";
import { call } from "../api.js";
import { lookup, type Table } from "../project.js";
import { dropLeaveGuard, useLeaveGuard } from "../route.js";
import { reportEdit } from "../toast.js";
import { useSending } from "./use-sending.js";

interface NewRowFormProps {
  readonly table: Table;
  readonly values: PlainRow;
  /** The row that it is a copy of. */
  readonly original?: Key;
  readonly onClose: () => void;
}

export function NewRowForm({ table, values, original, onClose }: NewRowFormProps): VNode {
  const form = useForm({
    model: table.model,
    purpose: "insert",
    values,
    isCopy: original !== undefined,
  });
  const { isSending, send } = useSending(form);
  useLeaveGuard(form.state.isDirty);

  async function add(event: Event): Promise<void> {
    event.preventDefault();
    const edited = await send((plain) =>
      call("insert", { table: table.name, values: plain, original }),
    );
    if (!edited) return;
    reportEdit(`Added ${edited.row?.title}.`, edited);
    dropLeaveGuard();
    onClose();
  }

  return (
    <form class="row-form" noValidate onSubmit={(event) => void add(event)}>
      <div class="row-body">
        <Fields form={form} lookup={lookup} />
      </div>
      <div class="row-buttons">
        <Submit label={isSending ? "Adding…" : "Add"} />
        <Button class="button quiet" label="Cancel" onClick={onClose} />
      </div>
    </form>
  );
}
