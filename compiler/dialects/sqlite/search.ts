// An FTS5 table needs a number for each row. A table's own rowid may change on VACUUM, so a second
// table gives each key a number for good. Triggers keep both in step, whichever tool writes.
import { quoteName } from "../../../runtime/for-compiler.js";
import type { Search } from "../../schema/search.js";

const EVENTS = ["insert", "update", "delete"] as const;

/** Makes the index, and fills it from the rows that the table has. */
export function createSearch(table: string, search: Search): string[] {
  const { name, columns, key } = search;
  const [source, index, keys] = [table, name, `${name}_keys`].map(quoteName);
  const keyNames = key.map((_, at) => `k${at}`).join(", ");
  const textNames = columns.map((_, at) => `c${at}`).join(", ");
  const of = (row: string, names: readonly string[]): string =>
    names.map((column) => `${row}.${quoteName(column)}`).join(", ");
  // The plus sign drops a column's affinity, which would keep the index of keys from being used.
  const keyIs = (row: string): string =>
    key.map((column, at) => `${keys}.k${at} = +${row}.${quoteName(column)}`).join(" AND ");

  const remove = (row: string): string[] => [
    `DELETE FROM ${index} WHERE rowid = (SELECT id FROM ${keys} WHERE ${keyIs(row)})`,
    `DELETE FROM ${keys} WHERE ${keyIs(row)}`,
  ];
  // INSERT OR REPLACE fires no trigger for the row that it replaces, so that may still be here.
  const add = [
    ...remove("NEW"),
    `INSERT INTO ${keys} (${keyNames}) VALUES (${of("NEW", key)})`,
    `INSERT INTO ${index} (rowid, ${textNames}) VALUES (last_insert_rowid(), ${of("NEW", columns)})`,
  ];
  const changed = [...new Set([...key, ...columns])]
    .map(quoteName)
    .map((column) => `OLD.${column} IS NOT NEW.${column} COLLATE BINARY`);
  const bodies = { insert: add, update: [...remove("OLD"), ...add], delete: remove("OLD") };

  return [
    `CREATE TABLE ${keys} (id INTEGER PRIMARY KEY, ${keyNames}, UNIQUE (${keyNames}))`,
    `CREATE VIRTUAL TABLE ${index} USING fts5(${textNames}, tokenize = '${tokenizerOf(search)}')`,
    `INSERT INTO ${keys} (${keyNames}) SELECT ${of(source!, key)} FROM ${source}`,
    `INSERT INTO ${index} (rowid, ${textNames})\nSELECT ${keys}.id, ${of(source!, columns)} FROM ${source} JOIN ${keys} ON ${keyIs(source!)}`,
    ...EVENTS.map((event) =>
      [
        `CREATE TRIGGER ${quoteName(`${name}_${event}`)} AFTER ${event.toUpperCase()} ON ${source}`,
        ...(event === "update" ? [`WHEN ${changed.join(" OR ")}`] : []),
        "BEGIN",
        ...bodies[event].map((statement) => `  ${statement};`),
        "END",
      ].join("\n"),
    ),
  ];
}

export function dropSearch(_table: string, { name }: Search): string[] {
  return [
    ...EVENTS.map((event) => `DROP TRIGGER IF EXISTS ${quoteName(`${name}_${event}`)}`),
    `DROP TABLE IF EXISTS ${quoteName(name)}`,
    `DROP TABLE IF EXISTS ${quoteName(`${name}_keys`)}`,
  ];
}

function tokenizerOf({ tokenizer, language }: Search): string {
  if (tokenizer === "trigram") return tokenizer;
  return `${language === "english" ? "porter " : ""}unicode61 remove_diacritics 2`;
}
