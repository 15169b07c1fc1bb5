import { firstOfEachField, type FieldProblem } from "../../../../runtime/for-compiler.js";
import type { ImportOptions, ImportProblem, ImportReport, Progress } from "../formats.js";
import { RowLoader, type Pending } from "../row-loader.js";
import type { Table } from "../table.js";
import type { ReadRow } from "./cells.js";
import { Conventions } from "./conventions.js";
import { csvReader } from "./csv-rows.js";
import { DeferredReferences } from "./deferred-references.js";
import { FileError } from "./file-error.js";
import { jsonReader } from "./json-rows.js";
import { ReferenceNames } from "./reference-names.js";
import { openTextFile, type TextFile } from "./text-file.js";
import { dropUnknownMembers } from "./unknown-members.js";

const MOST_PROBLEMS = 200;
const ROWS_BETWEEN_REPORTS = 1000;

export interface ImportControl {
  readonly onProgress?: (progress: Progress) => void;
  readonly signal?: AbortSignal;
}

interface FileRow extends Pending {
  readonly line: number;
  readonly position: number;
  isBad?: true;
}

/** Stores every row of a file, or none. It throws where the file as a whole cannot be read. */
export async function importFile(
  table: Table,
  path: string,
  options: ImportOptions = {},
  { onProgress, signal }: ImportControl = {},
): Promise<ImportReport> {
  const { dataset, model } = table;
  assertImportable(table, options);
  const conventions = new Conventions(options);
  const file = await openTextFile(path, options.encoding);
  if (file.guessedEncoding) {
    conventions.notes.add(
      `The text was read as ${file.guessedEncoding}. --encoding names another.`,
    );
  }
  const found: ImportProblem[] = [];
  let [rows, badRows, done] = [0, 0, 0];

  function reject(item: FileRow, problems: readonly FieldProblem[]): void {
    if (item.isBad) return;
    item.isBad = true;
    badRows++;
    for (const problem of problems) found.push({ line: item.line, row: item.position, ...problem });
    if (found.length > MOST_PROBLEMS * 2) keepFirst(found);
  }

  await dataset.commitIf(async () => {
    const loader = new RowLoader(table, reject, options.update === true);
    const deferred = new DeferredReferences<FileRow>(table);
    const names = new ReferenceNames(table, conventions);
    for await (const read of readRows(table, file, conventions, (part) => (done = part))) {
      signal?.throwIfAborted();
      if (++rows > 1 && table.definition.kind === "single") {
        throw new FileError(`Line ${read.line}: ${model.form.name} has only one row.`);
      }
      const purpose = table.definition.kind === "single" ? "update" : "insert";
      if (options.ignoreUnknown) dropUnknownMembers(model.form, read.plain);
      if (read.named.length > 0) await names.settle(read);
      const { row, problems } = model.fromPlain(read.plain, purpose);
      const pending = { row, line: read.line, length: read.length, position: rows };
      const whole = read.problems.filter(({ field }) => field === "");
      const all = whole.length > 0 ? whole : firstOfEachField([...read.problems, ...problems]);
      if (all.length > 0) reject(pending, all);
      else {
        await loader.add(pending);
        await deferred.add(pending);
      }
      if (rows % ROWS_BETWEEN_REPORTS === 0) onProgress?.({ rows, done });
    }
    await loader.finish();
    await deferred.finish(reject);
    signal?.throwIfAborted();
    return badRows === 0 && !options.dryRun;
  });
  return { rows, badRows, problems: keepFirst(found), notes: [...conventions.notes] };
}

function assertImportable(
  { definition: { kind, name, key } }: Table,
  { update }: ImportOptions,
): void {
  if (kind === "view") throw new FileError(`${name} is a view, which takes no rows.`);
  if (update && kind === "model" && key.length === 0) {
    throw new FileError(`${name} has no key, so --update cannot tell which row is meant.`);
  }
}

/** The database's refusals come a batch late, so the order is made here. */
function keepFirst(problems: ImportProblem[]): ImportProblem[] {
  problems.sort((a, b) => a.row - b.row).splice(MOST_PROBLEMS);
  return problems;
}

async function* readRows(
  { model }: Table,
  file: TextFile,
  conventions: Conventions,
  onRead: (done: number) => void,
): AsyncGenerator<ReadRow, void> {
  const format = conventions.options.format ?? (/^\s*[[{]/.test(file.head) ? "json" : "csv");
  if (format !== "jsonl" && file.head.trim() === "") throw new FileError("The file is empty.");
  const reader =
    format === "csv" ? csvReader(file.head, model, conventions) : jsonReader(model, conventions);
  for await (const read of reader(file.chunks(onRead))) {
    const row = read();
    if (!row.isAmbiguous || conventions.isSurveyed) yield row;
    else {
      // One 31/01/2026 anywhere in the file says what 03/04/2026 means.
      for await (const readAnother of reader(file.chunks())) readAnother();
      conventions.isSurveyed = true;
      yield read();
    }
  }
}
