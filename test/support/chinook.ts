import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";

const script = join(process.env.DSM_CORPUS ?? "", "sql/chinook/Chinook_Sqlite.sql");

export const hasChinook = process.env.DSM_CORPUS !== undefined && existsSync(script);

/** Parents first. */
export const chinookModels = [
  ...["Artist", "Album", "Genre", "MediaType", "Track", "Playlist", "PlaylistTrack"],
  ...["Employee", "Customer", "Invoice", "InvoiceLine"],
];

/** The original database, in memory, through the bare driver. */
export function openOriginalChinook() {
  const database = new Database(":memory:");
  database.exec(readFileSync(script, "utf8").replace(/^\ufeff/, ""));
  return database;
}

export const lowerFirst = (name) => name[0].toLowerCase() + name.slice(1);

/** A row of the original, as fixtures/chinook spells it. */
export function chinookRow(model, original) {
  const row = {};
  for (const [column, value] of Object.entries(original)) {
    const address = /^(Billing)?(Address|City|State|Country|PostalCode)$/.exec(column);
    if (address) (row[address[1] ? "billing" : "home"] ??= {})[lowerFirst(address[2])] = value;
    else row[column === `${model}Id` ? "id" : lowerFirst(column)] = convert(column, value);
  }
  return row;
}

function convert(column, value) {
  if (value === null) return null;
  if (column === "UnitPrice" || column === "Total") return value.toFixed(2);
  if (column === "InvoiceDate") return new Date(`${value.replace(" ", "T")}Z`);
  return column.endsWith("Date") ? value.slice(0, 10) : value;
}

export function chinookRows(original, model) {
  const rows = original.prepare(`select * from ${model} order by 1, 2`).all();
  return rows.map((row) => chinookRow(model, row));
}

/** Copies every row through the generated repositories, and gives their number. */
export async function loadChinook(db, original) {
  let count = 0;
  for (const model of chinookModels) {
    count += (await db[lowerFirst(model)].insertMany(chinookRows(original, model))).length;
  }
  return count;
}
