import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Submit } from "../../../../../runtime/forms/browser/for-editor.js";
import type { DeleteEffect, DeletePreview, Key } from "../../protocol.js";
import { call, refusalOf } from "../api.js";
import { Dialog } from "../dialog.js";
import { countOf, labelOf, useProject, type Table } from "../project.js";
import { Alert, Loading } from "../states.js";
import { reportEdit } from "../toast.js";
import { useReply } from "../use-reply.js";

interface DeleteDialogProps {
  readonly table: Table;
  readonly keys: readonly Key[];
  readonly forever?: boolean;
  readonly onDeleted?: () => void;
  readonly onClose: () => void;
}

const blocks = ({ kind }: DeleteEffect): boolean => kind === "block";

export function DeleteDialog({
  table,
  keys,
  forever,
  onDeleted,
  onClose,
}: DeleteDialogProps): VNode {
  const request = { table: table.name, keys, forever };
  const [isDeleting, setDeleting] = useState(false);
  const [refusal, setRefusal] = useState<string>();
  const { value: preview, failure = refusal } = useReply("previewDelete", request, isDeleting);
  const isBlocked = preview?.effects.some(blocks) === true;

  async function confirm(): Promise<void> {
    setDeleting(true);
    try {
      const edited = await call("delete", request);
      onClose();
      onDeleted?.();
      reportEdit(`Deleted ${countOf(edited.count)}.`, edited);
    } catch (error) {
      setRefusal(refusalOf(error).message);
      setDeleting(false);
    }
  }

  return (
    <Dialog
      title={`Delete ${countOf(preview?.count ?? keys.length)} of ${table.label}?`}
      onClose={onClose}
      onSubmit={() => void confirm()}
      action={
        <Submit
          class="button danger"
          label="Delete"
          disabled={!preview || isBlocked || isDeleting}
        />
      }
    >
      {failure && <Alert>{failure}</Alert>}
      {preview ? <Consequences {...preview} /> : !failure && <Loading />}
    </Dialog>
  );
}

function Consequences({
  count,
  titles,
  soft,
  undoable,
  partial,
  effects: all,
}: DeletePreview): VNode {
  const isBlocked = all.some(blocks);
  const effects = all.filter((effect) => blocks(effect) === isBlocked);
  const wayBack = soft
    ? "You can restore it from “Deleted rows”."
    : undoable
      ? "You can undo this."
      : "This cannot be undone.";
  return (
    <div class="stack" role="status">
      <p>
        <strong>{titles.join(", ")}</strong>
        {count > titles.length && ` and ${(count - titles.length).toLocaleString("en")} more`}
      </p>
      {effects.length === 0 ? (
        <p>No other row is affected.</p>
      ) : (
        <div class={isBlocked ? "notice bad" : "notice"}>
          <strong>
            {isBlocked
              ? "Other rows still need this. Delete or change them first:"
              : "This affects other rows too:"}
          </strong>
          <ul>
            {effects.map((effect, at) => (
              <Effect key={at} {...effect} />
            ))}
          </ul>
          {partial && <p>There are too many to follow further, so more may be affected.</p>}
        </div>
      )}
      {!isBlocked && <p class={undoable ? "help" : "problem"}>{wayBack}</p>}
    </div>
  );
}

function Effect({ kind, table, fields, count }: DeleteEffect): VNode {
  const { label, model } = useProject().table(table) as Table;
  const through = model
    .columnsNamed(fields)
    .map((column) => labelOf(model, column))
    .join(" and ");
  const fate = {
    cascade: "will be deleted",
    setNull: `will have ${through} set to null`,
    setDefault: `will have ${through} set to its default`,
    block: `${count === 1 ? "refers" : "refer"} to it as ${through}`,
  };
  return (
    <li>
      <strong>
        {countOf(count)} of {label}
      </strong>{" "}
      {fate[kind]}
    </li>
  );
}
