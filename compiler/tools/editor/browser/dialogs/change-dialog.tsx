import type { VNode } from "preact";
import { useId, useState } from "preact/hooks";
import { isNumeric } from "../../../../../runtime/for-compiler.js";
import { sentence, Submit } from "../../../../../runtime/forms/browser/for-editor.js";
import type { Key, Selection } from "../../protocol.js";
import { call, refusalOf } from "../api.js";
import { Dialog } from "../dialog.js";
import { inOrder } from "../edits.js";
import { countOf, labelOf, localeHere, type Table } from "../project.js";
import { Alert } from "../states.js";
import { reportEdit } from "../toast.js";
import { useReply } from "../use-reply.js";
import { Choose } from "./choose.js";

interface ChangeDialogProps {
  readonly table: Table;
  readonly selection: Selection;
  /** Without them, every row of the selection is changed. */
  readonly keys: readonly Key[] | undefined;
  readonly onClose: () => void;
}

/** One change to a field of many rows. */
export function ChangeDialog({ table, selection, keys, onClose }: ChangeDialogProps): VNode {
  const { model } = table;
  const columns = model.columns.filter(
    ({ hidden, readonly, field }) => !hidden && !readonly && !field.secret,
  );
  const [field, setField] = useState(columns[0]?.name ?? "");
  const [typed, setTyped] = useState("");
  const [{ isSending, failure }, setOutcome] = useState<{ isSending?: true; failure?: string }>({});
  const total = useReply("count", selection, keys !== undefined).value?.count;
  const count = keys?.length ?? total;
  const column = model.column(field);
  const takesSums = column && isNumeric(column.field) && !model.referenceOf(column);
  const id = useId();

  async function apply(): Promise<void> {
    setOutcome({ isSending: true });
    try {
      const edited = await inOrder(() =>
        call("writeAll", { ...selection, keys, field, typed, locale: localeHere() }),
      );
      onClose();
      reportEdit(`Changed ${countOf(edited.count)}.`, edited);
    } catch (error) {
      setOutcome({ failure: sentence(refusalOf(error).message) });
    }
  }

  return (
    <Dialog
      title={`Change ${count === undefined ? "rows" : countOf(count)} of ${table.label}`}
      onClose={onClose}
      onSubmit={() => void apply()}
      action={
        <Submit
          label={typed === "" ? "Clear the field" : "Change"}
          disabled={!count || !column || isSending}
        />
      }
    >
      <div class="stack">
        {failure && <Alert>{failure}</Alert>}
        <Choose
          label="Field"
          value={field}
          options={columns.map((each) => [each.name, labelOf(model, each)])}
          onChoose={setField}
        />
        <div class="field">
          <div class="caption">
            <label for={id}>New value</label>
          </div>
          <input
            id={id}
            class="control"
            autocomplete="off"
            value={typed}
            onInput={(event) => setTyped(event.currentTarget.value)}
          />
          {takesSums && (
            <p class="help">
              A number, or a change to each row's own: +10%, -10%, +=5, -=5, *2 or /2.
            </p>
          )}
        </div>
      </div>
    </Dialog>
  );
}
