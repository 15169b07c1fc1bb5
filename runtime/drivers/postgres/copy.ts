import { finished } from "node:stream/promises";
import type { PoolClient } from "pg";
import { from as copyFrom } from "pg-copy-streams";
import type { RawRow } from "../driver.js";
import { quoteName } from "./dialect.js";

const ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\\\",
  "\t": "\\t",
  "\n": "\\n",
  "\r": "\\r",
};
const SPECIAL = /[\\\t\n\r]/g;

/** Sends encoded rows in COPY's text format. */
export async function copyRows(
  client: PoolClient,
  table: string,
  columns: readonly string[],
  rows: readonly RawRow[],
): Promise<void> {
  const names = columns.map(quoteName).join(", ");
  const stream = client.query(copyFrom(`copy ${quoteName(table)} (${names}) from stdin`));
  let text = "";
  for (const row of rows) {
    for (let index = 0; index < row.length; index++) {
      text += index === 0 ? cell(row[index]) : `\t${cell(row[index])}`;
    }
    text += "\n";
  }
  stream.end(text);
  await finished(stream);
}

function cell(value: unknown): string {
  if (typeof value === "string") return value.replace(SPECIAL, (special) => ESCAPES[special] ?? "");
  return value === null ? "\\N" : String(value);
}
