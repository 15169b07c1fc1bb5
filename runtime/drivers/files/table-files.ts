import type { SqliteHandle, SqliteStatement } from "../../contracts/sqlite-handle.js";
import { quoteName } from "../../sql-text/quote.js";
import { toHex } from "../../values/hex.js";
import { writeCell, type Stored } from "./cells.js";
import { isOwnTable, keyStem, tableStem, type Layout } from "./names.js";
import { arrayText, objectText } from "./print-json.js";
import type { FileTable } from "./structure.js";

/** The columns' values, and then the rowid. */
type StoredRow = readonly (Stored | null)[];

type RowQuery = SqliteStatement<unknown[], StoredRow>;

/** The text that each path should have, or null for a file that should go. */
export type Rendering = Map<string, string | null>;

export const NO_ROWS = "[]\n";

/** DataSmith's hidden columns are left out while they hold their defaults. */
const UNSPOKEN = new Map([
  ["dsm_key", 1n],
  ["dsm_cascaded", 0n],
]);

export function hasFilePerRow(table: FileTable, layout: Layout): boolean {
  return layout === "assets" && table.rowid !== undefined && !isOwnTable(table.name);
}

/** Renders one table's files, and remembers which row is in which. */
export class TableFiles {
  readonly table: FileTable;
  readonly stem: string;
  readonly perRow: boolean;
  readonly #all: RowQuery;
  readonly #one: RowQuery | undefined;
  readonly #keyOfRowid = new Map<bigint, string>();
  readonly #pathOfKey: Map<string, string>;
  /** In lower case. A person may have given any name to a row's file. */
  readonly #taken: Set<string>;

  /** `earlier` is the same table before a change of structure, whose rows keep their files. */
  constructor(database: SqliteHandle, table: FileTable, layout: Layout, earlier?: TableFiles) {
    this.table = table;
    this.stem = tableStem(table.name);
    this.perRow = hasFilePerRow(table, layout);
    this.#pathOfKey = earlier ? earlier.#pathOfKey : new Map();
    this.#taken = earlier ? earlier.#taken : new Set();
    const { rowid = "NULL" } = table;
    const columns = table.columns.map(({ name }) => quoteName(name)).join(", ");
    const order = table.key.map(({ name }) => quoteName(name)).join(", ") || rowid;
    const prepare = (rest: string): RowQuery =>
      database
        .prepare<unknown[], StoredRow>(
          `SELECT ${columns}, ${rowid} FROM main.${quoteName(table.name)} ${rest}`,
        )
        .raw()
        .safeIntegers();
    this.#all = prepare(`ORDER BY ${order}`);
    this.#one = this.perRow ? prepare(`WHERE ${rowid} = ?`) : undefined;
  }

  /** `loadedFrom` gives the file that each row has just been read from. */
  renderAll(loadedFrom?: ReadonlyMap<bigint, { readonly path: string }>): Rendering {
    const rows = this.#all.all();
    if (!this.perRow) {
      const text = `${arrayText(rows.map((row) => this.#textOf(row)))}\n`;
      return new Map([[`${this.stem}.json`, text]]);
    }
    for (const row of rows) {
      const path = loadedFrom?.get(rowidOf(row))?.path;
      if (path !== undefined) this.#assign(this.#keyOf(row), path);
    }
    this.#keyOfRowid.clear();
    return this.#replace([...this.#pathOfKey.keys()], rows);
  }

  renderRows(rowids: ReadonlySet<bigint>): Rendering {
    if (!this.#one) return this.renderAll();
    const oldKeys: string[] = [];
    const rows: StoredRow[] = [];
    for (const rowid of rowids) {
      const [key, row] = [this.#keyOfRowid.get(rowid), this.#one.get(rowid)];
      this.#keyOfRowid.delete(rowid);
      if (key !== undefined) oldKeys.push(key);
      if (row) rows.push(row);
    }
    return this.#replace(oldKeys, rows);
  }

  #replace(oldKeys: readonly string[], rows: readonly StoredRow[]): Rendering {
    const rendering: Rendering = new Map();
    const byKey = new Map(rows.map((row) => [this.#keyOf(row), row]));
    /** A name in another case is the same file on some systems, so it is not both removed and made. */
    const freed = new Map<string, string>();
    for (const key of oldKeys) {
      const path = this.#pathOfKey.get(key);
      if (path === undefined || byKey.has(key)) continue;
      rendering.set(path, null);
      this.#pathOfKey.delete(key);
      this.#taken.delete(path.toLowerCase());
      freed.set(path.toLowerCase(), path);
    }
    for (const [key, row] of byKey) {
      this.#keyOfRowid.set(rowidOf(row), key);
      const path = this.#pathOfKey.get(key) ?? this.#assign(key, this.#freePath(row, freed));
      rendering.set(path, `${this.#textOf(row)}\n`);
    }
    return rendering;
  }

  #assign(key: string, path: string): string {
    this.#pathOfKey.set(key, path);
    this.#taken.add(path.toLowerCase());
    return path;
  }

  #freePath(row: StoredRow, freed: ReadonlyMap<string, string>): string {
    const stem = `${this.stem}/${keyStem(this.#keyValues(row).map(plainText))}`;
    let path = `${stem}.json`;
    for (let copy = 2; this.#taken.has(path.toLowerCase()); copy++) path = `${stem}~${copy}.json`;
    return freed.get(path) ?? path;
  }

  #keyOf(row: StoredRow): string {
    return JSON.stringify(this.#keyValues(row).map((value) => [typeof value, plainText(value)]));
  }

  /** The rowid tells rows apart where there is no key, or where SQLite has let a null into it. */
  #keyValues(row: StoredRow): Stored[] {
    const { key, columns } = this.table;
    const values = key.flatMap((column) => row[columns.indexOf(column)] ?? []);
    return key.length > 0 && values.length === key.length ? values : ["row", rowidOf(row)];
  }

  #textOf(row: StoredRow): string {
    const members: [string, string][] = [];
    for (const [index, { name, cell, whenAbsent }] of this.table.columns.entries()) {
      const stored = row[index] ?? null;
      if (whenAbsent === "default" && UNSPOKEN.get(name) === stored) continue;
      members.push([name, stored === null ? "null" : writeCell(cell, stored)]);
    }
    return objectText(members);
  }
}

function rowidOf(row: StoredRow): bigint {
  return row.at(-1) as bigint;
}

function plainText(value: Stored): string {
  return typeof value === "object" ? toHex(value) : String(value);
}
