import { setImmediate as nextTurn } from "node:timers/promises";
import { exportRows, rowsToExport } from "../../tools/transfer/export.js";
import { formatOfName, type Format } from "../../tools/transfer/formats.js";
import { countOf } from "../../util/wording.js";
import { UsageError } from "../failure.js";
import { interruptible } from "../interrupt.js";
import { replaceFile } from "../replace-file.js";
import { displayPath, note, warn } from "../terminal.js";
import { withProgress } from "./data-progress.js";
import { withTable, type DatasetOptions } from "./open-dataset.js";

interface Options extends DatasetOptions {
  readonly format?: Format;
  readonly withDeleted?: boolean;
  readonly withSecrets?: boolean;
  readonly inexact?: boolean;
}

export async function run(
  model: string,
  given: string | undefined,
  options: Options,
): Promise<void> {
  const file = given === "-" ? undefined : given;
  const format = options.format ?? formatFor(file);
  await withTable(model, { ...options, readOnly: true }, async (table) => {
    const { definition, repository } = table;
    const { withSecrets } = options;
    const plain = definition.kind === "single" ? undefined : repository.query();
    const all = plain && withSecrets ? table.withSecrets(plain) : plain;
    const query = options.withDeleted ? all?.withDeleted() : all;
    const total = (await query?.count()) ?? 1;
    const rows = query ? rowsToExport(query, !options.inexact) : [await table.onlyRow()];
    let count = 0;
    await withProgress(
      async (show) => {
        const text = exportRows(table, rows, {
          format,
          forSpreadsheet: file !== undefined,
          withSecrets,
          onProgress: (written) => show({ rows: (count = written), done: written / total }),
        });
        if (file === undefined) {
          return interruptible("The output lacks rows.", () => writeToOutput(text));
        }
        return interruptible(`${displayPath(file)} is as it was.`, () => replaceFile(file, text));
      },
      file !== undefined || !process.stdout.isTTY,
    );

    const leftOut = withSecrets ? [] : table.secrets;
    if (leftOut.length > 0)
      warn(`The export lacks these secrets, which --with-secrets adds: ${leftOut.join(", ")}.`);
    const secrets = table.model.columns
      .filter(({ field, name }) => field.secret && !leftOut.includes(name))
      .map(({ name }) => name);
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
    // Where the output is a file or a terminal, nothing else here lets a signal be heard.
    await nextTurn();
  }
}
