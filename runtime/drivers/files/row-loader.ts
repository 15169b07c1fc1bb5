import type { SqliteHandle, SqliteStatement } from "../../contracts/sqlite-handle.js";
import { messageOf } from "../../errors.js";
import { quoteName } from "../../sql-text/quote.js";
import { InvalidValue } from "../../values/invalid-value.js";
import { errorCodeOf } from "../sqlite/failures.js";
import { readCell, type Stored } from "./cells.js";
import type { JsonNode } from "./parse-json.js";
import type { SourceFile } from "./source-file.js";
import type { FileColumn, FileTable } from "./structure.js";

export interface RowPlace {
  readonly path: string;
  readonly file: SourceFile;
  readonly offset: number;
  /** Of each member's value. */
  readonly offsets: ReadonlyMap<string, number>;
}

/** By column. */
type Values = Map<string, Stored | null>;

/** Puts the rows of files into one table, and says where a bad one is. */
export class RowLoader {
  readonly table: FileTable;
  /** By rowid. */
  readonly places = new Map<bigint, RowPlace>();
  readonly #database: SqliteHandle;
  readonly #columns: ReadonlyMap<string, FileColumn>;
  readonly #inserts = new Map<string, SqliteStatement>();

  constructor(database: SqliteHandle, table: FileTable) {
    this.table = table;
    this.#database = database;
    this.#columns = new Map(table.columns.map((column) => [column.name, column]));
  }

  add(path: string, file: SourceFile, row: JsonNode, rowid?: bigint): void {
    if (row.kind !== "object") return file.fail(row.offset, "A row must be an object.");
    const values: Values = new Map();
    const offsets = new Map<string, number>();
    for (const [name, { offset, value }] of row.members) {
      const column = this.#columns.get(name) ?? file.fail(offset, this.#describeUnknown(name));
      values.set(name, readValue(file, column, value));
      offsets.set(name, value.offset);
    }
    for (const { name, whenAbsent } of this.table.columns) {
      if (values.has(name) || whenAbsent === "default") continue;
      if (whenAbsent === "refuse") file.fail(row.offset, `The row needs ${JSON.stringify(name)}.`);
      values.set(name, null);
    }
    if (rowid !== undefined) values.set(this.table.rowid!, rowid);
    const place = { path, file, offset: row.offset, offsets };
    try {
      this.places.set(this.#insert(values), place);
    } catch (error) {
      if (!/^SQLITE_(CONSTRAINT|MISMATCH|ERROR)/.test(errorCodeOf(error))) throw error;
      this.#explain(error, place, values);
    }
  }

  /** Once every table is loaded. */
  checkReferences(): void {
    const { name } = this.table;
    let broken: { rowid: bigint; parent: string; fkid: bigint } | undefined;
    try {
      const sql = "SELECT * FROM pragma_foreign_key_check(?, 'main')";
      broken = this.#database.prepare(sql).safeIntegers().get(name) as typeof broken;
    } catch (error) {
      // The key itself is unsound, which no edit of a row can mend.
      if (!messageOf(error).startsWith("foreign key mismatch")) throw error;
    }
    const place = broken && (this.places.get(broken.rowid) ?? [...this.places.values()][0]);
    if (!broken || !place) return;
    const columns = this.#database
      .prepare(`SELECT "from" FROM pragma_foreign_key_list(?, 'main') WHERE id = ? ORDER BY seq`)
      .pluck()
      .all(name, broken.fkid) as string[];
    failAt(
      place,
      columns,
      `${listed(columns)} refers to a row that ${broken.parent} does not have.`,
    );
  }

  #insert(values: Values): bigint {
    const names = [...values.keys()];
    const shape = names.join("\0");
    let insert = this.#inserts.get(shape);
    if (!insert) {
      const marks = names.map(() => "?").join(", ");
      const rest = shape
        ? `(${names.map(quoteName).join(", ")}) VALUES (${marks})`
        : "DEFAULT VALUES";
      // The table's own ON CONFLICT clause could drop a row without a word.
      const sql = `INSERT OR ABORT INTO main.${quoteName(this.table.name)} ${rest}`;
      this.#inserts.set(shape, (insert = this.#database.prepare(sql).safeIntegers()));
    }
    return BigInt(insert.run([...values.values()]).lastInsertRowid);
  }

  #explain(error: unknown, place: RowPlace, values: Values): never {
    const message = messageOf(error);
    const { name: table, sql, columns, rowid = "NULL" } = this.table;
    const subjects = message.slice(message.indexOf(": ") + 2).split(", ");
    const named = columns
      .map(({ name }) => name)
      .filter((name) => subjects.includes(`${table}.${name}`) || message.includes(quoteName(name)));
    if (named.length > 0 && message.startsWith("NOT NULL")) {
      failAt(place, named, `${listed(named)} must not be null.`);
    }
    // SQLite calls the check that holds a column to its type by the column's name.
    const [subject = ""] = subjects;
    if (message.startsWith("CHECK") && this.#columns.has(subject)) {
      const definition = sql.split("\n").find((line) => line.trim().startsWith(quoteName(subject)));
      const rule = /CHECK \((.*)\)/.exec(definition ?? "")?.[1] ?? "its check";
      failAt(place, [subject], `The value does not meet ${rule}.`);
    }
    if (named.length === 0 || !message.startsWith("UNIQUE")) {
      failAt(place, named, `The row does not fit the table ${table}. ${message}`);
    }
    const same = named.map((name) => `${quoteName(name)} = ?`).join(" AND ");
    const rival = this.#database
      .prepare(`SELECT ${rowid} FROM main.${quoteName(table)} WHERE ${same}`)
      .pluck()
      .safeIntegers()
      .get(named.map((name) => values.get(name) ?? null));
    const other = this.places.get(rival as bigint);
    const where = other ? `the row at ${other.file.place(other.offset)}` : "another row";
    return failAt(place, named, `${listed(named)} must be unique, and ${where} has the same.`);
  }

  #describeUnknown(name: string): string {
    const { name: table, computed } = this.table;
    if (computed.includes(name)) return `${listed([name])} is computed. Leave it out.`;
    const fold = (text: string): string => text.toLowerCase().replace(/[\s_]/g, "");
    const known = [...this.#columns.keys()];
    const meant = known.find((column) => fold(column) === fold(name));
    const advice = meant ? `Did you mean ${listed([meant])}?` : `It has ${listed(known)}.`;
    return `${table} has no field ${listed([name])}. ${advice}`;
  }
}

function readValue(file: SourceFile, column: FileColumn, node: JsonNode): Stored | null {
  try {
    if (node.kind !== "null") return readCell(column.cell, node);
    // SQLite would make up an id for a null, and another on the next reading.
    if (column.whenAbsent === "refuse") throw new InvalidValue("must not be null");
    return null;
  } catch (error) {
    if (!(error instanceof InvalidValue)) throw error;
    const steps = error.path.map((step) => `[${step}]`).join("");
    return file.fail(node.offset, `${listed([column.name])}${steps} ${error.message}.`);
  }
}

function failAt(place: RowPlace, [column = ""]: readonly string[], message: string): never {
  return place.file.fail(place.offsets.get(column) ?? place.offset, message);
}

function listed(names: readonly string[]): string {
  return names.map((name) => JSON.stringify(name)).join(", ");
}
