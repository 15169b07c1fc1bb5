import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { exportRows, rowsToExport } from "../../transfer/export.js";
import {
  DATE_ORDERS,
  DECIMAL_MARKS,
  FORMATS,
  type Format,
  type ImportOptions,
} from "../../transfer/formats.js";
import { importFile } from "../../transfer/import/index.js";
import { withTemporaryFile } from "../../transfer/temporary-file.js";
import { selectRows } from "../actions/selection.js";
import { watchingRows } from "../actions/watch-rows.js";
import type { ImportEvent, Selection } from "../protocol.js";
import { malformed, refusedFor } from "../refused.js";
import type { Workspace } from "../workspace.js";
import { limited, MEGABYTE, parseObject } from "./body.js";

const LARGEST_IMPORT = 1024 * MEGABYTE;
const TYPES: Readonly<Record<Format, string>> = {
  csv: "text/csv",
  json: "application/json",
  jsonl: "application/jsonl",
};

/** Each option's type, or its values. */
const IMPORT_OPTIONS: Record<keyof ImportOptions, "string" | "boolean" | readonly unknown[]> = {
  format: FORMATS,
  dates: DATE_ORDERS,
  decimal: DECIMAL_MARKS,
  encoding: "string",
  delimiter: "string",
  timeZone: "string",
  update: "boolean",
  ignoreUnknown: "boolean",
  dryRun: "boolean",
};

export async function sendExport(
  { dataset }: Workspace,
  url: URL,
  response: ServerResponse,
): Promise<void> {
  const format =
    FORMATS.find((each) => each === url.searchParams.get("format")) ?? malformed("no such format");
  const selection = parseObject(url.searchParams.get("selection")) as unknown as Selection;
  const table = dataset.table(selection.table);
  const rows =
    table.definition.kind === "single"
      ? [await table.onlyRow()]
      : rowsToExport(await selectRows(table, selection), true);
  const text = exportRows(table, rows, { format, forSpreadsheet: true });
  // What fails at once is still told as a refusal, and not as a broken download.
  const first = await text.next();
  const name = encodeURIComponent(`${selection.table}.${format}`).replace(/['()*]/g, "_");
  response.writeHead(200, {
    "content-type": `${TYPES[format]}; charset=utf-8`,
    "content-disposition": `attachment; filename*=UTF-8''${name}`,
  });
  response.write(first.value ?? "");
  await pipeline(text, response);
}

export async function receiveImport(
  { dataset, history }: Workspace,
  url: URL,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const table = dataset.table(url.searchParams.get("table") ?? "");
  const options = readOptions(url.searchParams.get("options") ?? "{}");
  const send = (event: ImportEvent): unknown => response.write(`${JSON.stringify(event)}\n`);
  const cancelled = new AbortController();
  response.on("close", () => cancelled.abort());
  await withTemporaryFile(limited(request, LARGEST_IMPORT), async (path) => {
    response.writeHead(200, { "content-type": TYPES.jsonl });
    try {
      const { result: report, reverse } = await watchingRows(table, () =>
        importFile(table, path, options, {
          onProgress: (progress) => send({ progress }),
          signal: cancelled.signal,
        }),
      );
      const isStored = report.badRows === 0 && !options.dryRun;
      send({ report, undo: isStored ? history.hold(reverse, report.rows) : undefined });
    } catch (error) {
      const refused = refusedFor(error);
      if (!refused) throw error;
      send({ refusal: refused.refusal });
    }
  });
  response.end();
}

function readOptions(json: string): ImportOptions {
  const options = parseObject(json);
  for (const [name, allowed] of Object.entries(IMPORT_OPTIONS)) {
    const value = options[name];
    const fits = typeof allowed === "string" ? typeof value === allowed : allowed.includes(value);
    if (value !== undefined && !fits) malformed(`bad ${name}`);
  }
  return options;
}
