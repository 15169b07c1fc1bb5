import { FileUp } from "lucide";
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import {
  formatSize,
  Icon,
  localZone,
  Submit,
} from "../../../../../runtime/forms/browser/for-editor.js";
import type { ImportOptions, ImportReport, Progress } from "../../../transfer/formats.js";
import { refusalOf } from "../api.js";
import { Dialog } from "../dialog.js";
import { countOf, type Table } from "../project.js";
import { Alert } from "../states.js";
import { reportEdit } from "../toast.js";
import { ImportSettings, inPageWords } from "./import-settings.js";
import { upload } from "./upload.js";

interface Outcome {
  readonly progress?: Progress;
  readonly report?: ImportReport;
  readonly failure?: string;
}

export function ImportDialog({ table, onClose }: { table: Table; onClose: () => void }): VNode {
  const [file, setFile] = useState<File>();
  const [options, setOptions] = useState<ImportOptions>({ timeZone: localZone() });
  const [{ progress, report, failure }, setOutcome] = useState<Outcome>({});
  const closed = useRef(new AbortController());
  useEffect(() => () => closed.current.abort(), []);

  function choose(input: HTMLInputElement): void {
    setFile(input.files?.[0]);
    setOutcome({});
    // So that choosing the same file again, once it is corrected, counts as a change.
    input.value = "";
  }

  async function start(): Promise<void> {
    if (!file || progress) return;
    const onProgress = (now: Progress): void => setOutcome({ progress: now });
    onProgress({ rows: 0, done: 0 });
    try {
      const { report: result, undo } = await upload(table.name, file, options, {
        signal: closed.current.signal,
        onProgress,
      });
      if (result.badRows > 0) return setOutcome({ report: result });
      onClose();
      reportEdit(
        [`Imported ${countOf(result.rows)}.`, ...result.notes]
          .join(" ")
          .replace(/ --\S+ names another\./g, ""),
        { undo },
      );
    } catch (error) {
      setOutcome({ failure: refusalOf(error).message });
    }
  }

  const messages = [failure, ...(report?.problems ?? []).map(({ message }) => message)];
  return (
    <Dialog
      wide
      title={`Import into ${table.label}`}
      onClose={onClose}
      onSubmit={() => void start()}
      action={<Submit label="Import" disabled={!file || progress !== undefined} />}
    >
      <div class="drop upload">
        <Icon of={FileUp} />
        <strong>{file?.name ?? "Choose a file, or drop one here"}</strong>
        <span class="help">
          {file ? formatSize(file.size) : "CSV, JSON or JSON Lines. Every row is stored, or none."}
        </span>
        <input
          type="file"
          aria-label="File to import"
          accept=".csv,.tsv,.txt,.json,.jsonl,.ndjson"
          onChange={(event) => choose(event.currentTarget)}
        />
      </div>
      {progress && (
        <div class="stack">
          <progress aria-label="Import" value={progress.done} />
          <p class="help">{countOf(progress.rows)} read</p>
        </div>
      )}
      {failure && <Alert>{inPageWords(failure)}</Alert>}
      {report && <BadRows report={report} />}
      <ImportSettings
        options={options}
        canUpdate={table.key.length > 0}
        isOpen={messages.some((message) => /--(dates|decimal|encoding)/.test(message ?? ""))}
        onChange={(change) => setOptions({ ...options, ...change })}
      />
    </Dialog>
  );
}

function BadRows({ report: { rows, badRows, problems } }: { report: ImportReport }): VNode {
  const isCut = new Set(problems.map(({ row }) => row)).size < badRows;
  return (
    <>
      <Alert>
        Nothing was imported: {badRows.toLocaleString("en")} of {countOf(rows)}{" "}
        {badRows === 1 ? "needs" : "need"} correcting.{isCut && " These are the first."}
      </Alert>
      <div class="bad-rows" tabIndex={0} role="region" aria-label="Bad rows">
        <table>
          <thead>
            <tr>
              <th>Line</th>
              <th>Field</th>
              <th>Problem</th>
            </tr>
          </thead>
          <tbody>
            {problems.map(({ line, row, field, message }, at) => (
              <tr key={at}>
                <td>
                  {line}
                  {row > line && ` (row ${row})`}
                </td>
                <td>{field}</td>
                <td>{inPageWords(message)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}
