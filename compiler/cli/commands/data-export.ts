import { createWriteStream, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { exportRows } from "../../../runtime/data/export.js";
import { formatOfName, type Format } from "../../../runtime/data/formats.js";
import { UsageError } from "../failure.js";
import { interruptible } from "../interrupt.js";
import { countOf, displayPath, note, warn } from "../terminal.js";
import { withProgress } from "./data-progress.js";
import { withTable, type DatasetOptions } from "./open-dataset.js";

interface Options extends DatasetOptions {
  readonly format?: Format;
  readonly withDeleted?: boolean;
}

export async function run(
  model: string,
  given: string | undefined,
  options: Options,
): Promise<void> {
  const file = given === "-" ? undefined : given;
  const format = options.format ?? formatFor(file);
  await withTable(model, options, async (table) => {
    const { definition, repository } = table;
    const all = definition.kind === "single" ? undefined : repository.query();
    const query = options.withDeleted ? all?.withDeleted() : all;
    const total = (await query?.count()) ?? 1;
    const rows = query?.stream() ?? [await table.onlyRow()];
    let count = 0;
    await withProgress(
      async (show) => {
        const text = exportRows(table, rows, {
          format,
          forSpreadsheet: file !== undefined,
          onProgress: (written) => show({ rows: (count = written), done: written / total }),
        });
        await (file === undefined ? writeToOutput(text) : replaceFile(file, text));
      },
      file !== undefined || !process.stdout.isTTY,
    );

    const secrets = table.model.columns.filter(({ field }) => field.secret).map(({ name }) => name);
    if (secrets.length > 0) warn(`The export holds these in the clear: ${secrets.join(", ")}.`);
    if (file !== undefined) note(`Exported ${countOf(count, "row")} to ${displayPath(file)}.`);
  });
}

function formatFor(file: string | undefined): Format {
  if (file === undefined) return "csv";
  const format = /\.tsv$/i.test(file) ? undefined : formatOfName(file);
  if (format) return format;
  throw new UsageError("End the file's name with .csv, .json or .jsonl, or give --format.");
}

async function writeToOutput(text: AsyncIterable<string>): Promise<void> {
  for await (const chunk of text) {
    // A reader that has left, as `head` does, wants no more.
    const failure = await new Promise((written) => process.stdout.write(chunk, written));
    if (failure) return;
  }
}

/** An earlier export stays until the new one is whole. A device or a pipe is written to as it is. */
async function replaceFile(file: string, text: AsyncIterable<string>): Promise<void> {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) return pipeline(text, createWriteStream(file));
  const path = stats ? realpathSync(file) : file;
  const partial = `${path}.${process.pid}.partial`;
  process.once("exit", () => rmSync(partial, { force: true }));
  await interruptible(`${displayPath(file)} is as it was.`, () =>
    pipeline(text, createWriteStream(partial, { mode: stats?.mode })),
  );
  renameSync(partial, path);
}
