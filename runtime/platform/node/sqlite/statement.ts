import type { SqliteColumn, SqliteStatement } from "../../../contracts/sqlite-handle.js";
import type { Failures } from "./failures.js";
import type { DatabaseSync, StatementSync } from "./node-sqlite.js";

const QUOTED_OR_COMMENT = /('[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\])|--[^\n]*|\/\*[^]*?(?:\*\/|$)/g;
const NOTHING = /^[\s;]*$/;
const NAMED_PARAMETER = /\?\d|(?<![\w$\x80-\uFFFF])[:@$][\w\x80-\uFFFF]/;
const ALL_COLUMNS = /(?:\b(?:select|distinct|all|returning)|[,.])\s*\*/i;

const codeOf = (sql: string): string =>
  sql.replace(QUOTED_OR_COMMENT, (_, quoted?: string) => (quoted ? " x " : " "));

/**
 * `node:sqlite` is lenient where better-sqlite3 refuses: it drops all statements but the first, and
 * takes a missing parameter for null. The messages here are better-sqlite3's, which the driver knows.
 */
export class BuiltInStatement<Values extends unknown[], Row> implements SqliteStatement<
  Values,
  Row
> {
  readonly reader: boolean;
  readonly readonly: boolean;
  readonly #statement: StatementSync;
  readonly #failures: Failures;
  readonly #cutsText: boolean;
  readonly #parameters: number;
  readonly #changesRows: boolean;
  /** Its columns may change with the schema, and `all` counts them before SQLite notices. */
  readonly #hasStar: boolean;
  #shape: "object" | "array" | "value" = "object";
  #safeIntegers = false;

  constructor(database: DatabaseSync, sql: string, failures: Failures, cutsText: boolean) {
    const code = codeOf(sql);
    if (NOTHING.test(code)) throw new RangeError("The supplied SQL string contains no statements");
    const statement = (this.#statement = database.prepare(sql));
    if (code.includes(";") && !NOTHING.test(codeOf(sql.slice(statement.sourceSQL.length)))) {
      throw new RangeError("The supplied SQL string contains more than one statement");
    }
    if (NAMED_PARAMETER.test(code)) throw new TypeError("Missing named parameters");
    statement.setReturnArrays(true);
    // Or an integer past 2^53 would be an error, and after a write has been made.
    statement.setReadBigInts(true);
    this.#failures = failures;
    this.#cutsText = cutsText;
    this.#parameters = code.split("?").length - 1;
    this.#hasStar = ALL_COLUMNS.test(code);
    this.reader = statement.columns().length > 0;
    this.readonly = this.reader && !/\breturning\b/i.test(code);
    this.#changesRows =
      !this.readonly && /^[\s;]*(insert|update|delete|replace|with)\b/i.test(code);
  }

  raw(on = true): this {
    this.#shape = on ? "array" : "object";
    return this;
  }

  pluck(): this {
    this.#shape = "value";
    return this;
  }

  safeIntegers(on = true): this {
    this.#safeIntegers = on;
    return this;
  }

  columns(): SqliteColumn[] {
    return this.#statement.columns();
  }

  run(...values: Values): { changes: number; lastInsertRowid: number | bigint } {
    const bound = this.#bind(values);
    const { changes, lastInsertRowid } = this.#failures.around(() => this.#statement.run(...bound));
    return {
      // After any other statement, the count is that of an earlier one.
      changes: this.#changesRows ? Number(changes) : 0,
      lastInsertRowid: this.#safeIntegers ? lastInsertRowid : Number(lastInsertRowid),
    };
  }

  get(...values: Values): Row | undefined {
    const bound = this.#bind(values);
    const row = this.#failures.around(() => this.#statement.get(...bound));
    return row && this.#read(row);
  }

  all(...values: Values): Row[] {
    const bound = this.#bind(values);
    const rows = this.#failures.around(() =>
      this.#hasStar ? [...this.#statement.iterate(...bound)] : this.#statement.all(...bound),
    );
    return rows.map((row) => this.#read(row));
  }

  iterate(...values: Values): IterableIterator<Row> {
    const bound = this.#bind(values);
    return this.#each(this.#failures.around(() => this.#statement.iterate(...bound)));
  }

  *#each(rows: Iterator<unknown[]>): Generator<Row> {
    try {
      for (;;) {
        const step = this.#failures.around(() => rows.next());
        if (step.done) return;
        yield this.#read(step.value);
      }
    } finally {
      rows.return?.();
    }
  }

  #bind(given: unknown[]): unknown[] {
    const values = Array.isArray(given[0]) ? (given[0] as unknown[]) : given;
    if (values.length !== this.#parameters) {
      const amount = values.length < this.#parameters ? "few" : "many";
      throw new RangeError(`Too ${amount} parameter values were provided`);
    }
    return values.map((value) => this.#bindable(value));
  }

  #bindable(value: unknown): unknown {
    if (typeof value === "number" || value instanceof Uint8Array) return value;
    if (typeof value === "string") {
      if (!this.#cutsText || !value.includes("\0")) return value;
      throw new RangeError("This host's own SQLite cannot read back text with a NUL character");
    }
    if (value === null || value === undefined) return null;
    if (typeof value !== "bigint") {
      throw new TypeError("SQLite3 can only bind numbers, strings, bigints, buffers, and null");
    }
    if (BigInt.asIntN(64, value) === value) return value;
    throw new RangeError("The bound string, buffer, or bigint is too big");
  }

  #read(row: unknown[]): Row {
    if (!this.#safeIntegers) {
      for (let index = 0; index < row.length; index++) {
        if (typeof row[index] === "bigint") row[index] = Number(row[index]);
      }
    }
    if (this.#shape !== "object") return (this.#shape === "array" ? row : row[0]) as Row;
    return Object.fromEntries(this.columns().map(({ name }, index) => [name, row[index]])) as Row;
  }
}
