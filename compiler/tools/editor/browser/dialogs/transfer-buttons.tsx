import { Download, Upload } from "lucide";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Button } from "../../../../../runtime/forms/browser/for-editor.js";
import type { Format } from "../../../transfer/formats.js";
import type { Selection } from "../../protocol.js";
import { addressOf } from "../api.js";
import { Dialog } from "../dialog.js";
import { useProject, type Table } from "../project.js";
import { Choose } from "./choose.js";
import { ImportDialog } from "./import-dialog.js";

interface TransferProps {
  readonly table: Table;
  readonly selection: Selection;
}

export function TransferButtons({ table, selection }: TransferProps): VNode {
  const { readOnly } = useProject();
  const [open, setOpen] = useState<"import" | "export">();
  const close = (): void => setOpen(undefined);
  return (
    <>
      {!readOnly && table.kind !== "view" && (
        <Button icon={Upload} label="Import" shrinks onClick={() => setOpen("import")} />
      )}
      <Button icon={Download} label="Export" shrinks onClick={() => setOpen("export")} />
      {open === "import" && <ImportDialog table={table} onClose={close} />}
      {open === "export" && <ExportDialog table={table} selection={selection} onClose={close} />}
    </>
  );
}

/** The browser downloads the file as it is written, and shows the progress itself. */
function ExportDialog({
  table,
  selection,
  onClose,
}: TransferProps & { onClose: () => void }): VNode {
  const [format, setFormat] = useState<Format>("csv");
  const isNarrowed = Boolean(selection.search || selection.filters?.length || selection.deleted);
  const masked = table.model.columns.filter(({ field }) => field.secret);
  const secrets = masked.flatMap(({ field, label }) => (field.writeOnly ? [] : label));
  const leftOut = masked.flatMap(({ field, label }) => (field.writeOnly ? label : []));
  return (
    <Dialog
      title={`Export ${table.label}`}
      onClose={onClose}
      action={
        <a
          class="button primary"
          download
          href={addressOf("/export", { format, selection: JSON.stringify(selection) })}
          onClick={() => setTimeout(onClose)}
        >
          Download
        </a>
      }
    >
      <p>
        {isNarrowed
          ? "The rows that match the search and filters, from all pages."
          : "Every row, with all of its fields."}
      </p>
      <Choose<Format>
        label="Format"
        value={format}
        onChoose={setFormat}
        options={[
          ["csv", "CSV, for a spreadsheet"],
          ["json", "JSON"],
          ["jsonl", "JSON Lines"],
        ]}
      />
      {leftOut.length > 0 && (
        <p class="notice">The file will lack these secrets: {leftOut.join(", ")}.</p>
      )}
      {secrets.length > 0 && (
        <p class="notice">The file will hold these in the clear: {secrets.join(", ")}.</p>
      )}
    </Dialog>
  );
}
