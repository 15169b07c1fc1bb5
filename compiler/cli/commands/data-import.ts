import { createReadStream, statSync } from "node:fs";
import {
  formatOfName,
  type ImportOptions,
  type ImportProblem,
  type ImportReport,
} from "../../tools/transfer/formats.js";
import { importFile } from "../../tools/transfer/import/index.js";
import { withTemporaryFile } from "../../tools/transfer/temporary-file.js";
import { countOf } from "../../util/wording.js";
import { Failure, UsageError } from "../failure.js";
import { interruptible } from "../interrupt.js";
import { displayPath, note, print, printJson } from "../terminal.js";
import { withProgress } from "./data-progress.js";
import { withTable, type DatasetOptions } from "./open-dataset.js";

interface Options extends DatasetOptions, ImportOptions {
  readonly json?: boolean;
}

export function run(model: string, file: string, options: Options): Promise<number> {
  return interruptible("An import stores every row or none.", () => load(model, file, options));
}

async function load(model: string, file: string, options: Options): Promise<number> {
  const stats = file === "-" ? undefined : statSync(file, { throwIfNoEntry: false });
  if (file !== "-" && (!stats || stats.isDirectory())) {
    throw new UsageError(`There is no file ${file}.`);
  }
  const settings = { ...options, format: options.format ?? formatOfName(file) };
  const report = await withTable(model, options, (table) => {
    const read = (path: string): Promise<ImportReport> =>
      withProgress((onProgress) => importFile(table, path, settings, { onProgress }));
    if (stats?.isFile()) return read(file);
    return withTemporaryFile(stats ? createReadStream(file) : process.stdin, read);
  });
  if (options.json) printJson(report);
  else show(report, file === "-" ? "stdin" : displayPath(file), options);
  return report.badRows > 0 ? 1 : 0;
}

function show(
  { rows, badRows, problems, notes }: ImportReport,
  file: string,
  options: Options,
): void {
  for (const text of notes) note(text);
  if (badRows === 0) {
    const count = countOf(rows, "row");
    return print(options.dryRun ? `${count} would be imported.` : `Imported ${count}.`);
  }
  for (const problem of problems) note(`${file}:${placeOf(problem)}: ${problem.message}`);
  const listed = new Set(problems.map(({ row }) => row)).size;
  if (listed < badRows) note(`… and ${countOf(badRows - listed, "more row")}.`);
  const verb = badRows === 1 ? "is" : "are";
  throw new Failure(`${badRows} of ${countOf(rows, "row")} ${verb} bad. Nothing was imported.`);
}

/** Where rows share a line, the line alone does not find one. */
function placeOf({ line, row, field }: ImportProblem): string {
  return `${line}${row > line ? ` (row ${row})` : ""}${field === "" ? "" : `: ${field}`}`;
}
