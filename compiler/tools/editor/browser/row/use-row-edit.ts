import { useRef, useState } from "preact/hooks";
import { plainAt, type FormColumn, type PlainRow } from "../../../../../runtime/for-compiler.js";
import { useForm, type Form } from "../../../../../runtime/forms/browser/for-editor.js";
import type { ShownRow } from "../../protocol.js";
import { call, refusalOf } from "../api.js";
import type { Table } from "../project.js";
import { reportEdit } from "../toast.js";
import { useSending } from "./use-sending.js";

export interface Conflict {
  /** What the row holds now, and which of its visible fields differ from what was read. */
  readonly row: ShownRow;
  readonly columns: readonly FormColumn[];
}

export interface RowEdit {
  readonly form: Form;
  readonly isSending: boolean;
  readonly conflict: Conflict | undefined;
  /** Gives the stored row once it is saved. After a conflict has been shown, it saves over it. */
  save(): Promise<ShownRow | undefined>;
  discard(): void;
}

/** Edits to a stored row. `row` may be refreshed beneath them: it is checked as it was first seen. */
export function useRowEdit(table: Table, row: ShownRow): RowEdit {
  const form = useForm({ model: table.model, purpose: "update", values: row.values });
  const { isSending, send } = useSending(form);
  const [conflict, setConflict] = useState<Conflict>();
  const seen = useRef(row);
  if (!form.state.isDirty) seen.current = row;

  function discard(): void {
    form.reset();
    setConflict(undefined);
  }

  async function update(patch: PlainRow): Promise<ShownRow | undefined> {
    if (Object.keys(patch).length === 0) return row;
    try {
      const { key, stamp } = conflict?.row ?? seen.current;
      const edited = await call("update", { table: table.name, key, stamp, patch });
      reportEdit(`Saved ${edited.row?.title}.`, edited);
      return edited.row;
    } catch (error) {
      const { current } = refusalOf(error);
      if (!current) throw error;
      setConflict({ row: current, columns: differences(table, seen.current, current) });
      return undefined;
    }
  }

  return { form, isSending, conflict, discard, save: () => send(update) };
}

function differences({ model }: Table, before: ShownRow, after: ShownRow): FormColumn[] {
  return model.columns.filter((column) => {
    const [old, now] = [before, after].map((row) => JSON.stringify(plainAt(row.values, column)));
    const isKnown = [before, after].every(({ withheld }) => !withheld.includes(column.name));
    return isKnown && !column.readonly && !column.hidden && old !== now;
  });
}
