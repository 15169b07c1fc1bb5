// The host's own SQLite, made to answer as better-sqlite3 does.
import type {
  OpenSqlite,
  SqliteAggregate,
  SqliteHandle,
  SqliteStatement,
} from "../../../contracts/sqlite-handle.js";
import { Failures } from "./failures.js";
import type { DatabaseSync, NodeSqlite } from "./node-sqlite.js";
import { BuiltInStatement } from "./statement.js";

/** Those that checked SQL calls, for Deno's SQLite, which is built without them. */
const MATH: Readonly<Record<string, (value: number) => number>> = {
  floor: Math.floor,
  ceil: Math.ceil,
  sqrt: Math.sqrt,
};

interface Quirks {
  /** It reads a text only as far as its first NUL. */
  readonly cutsText: boolean;
  readonly lacksMath: boolean;
}

/** Undefined where the host has none, or an early one that cannot return arrays. */
export function builtInSqlite(): OpenSqlite | undefined {
  const library = process.getBuiltinModule?.("node:sqlite") as NodeSqlite | undefined;
  if (!library?.StatementSync || !("setReturnArrays" in library.StatementSync.prototype)) {
    return undefined;
  }
  const quirks = quirksOf(new library.DatabaseSync(":memory:"));
  return (path, readonly = false) => new BuiltInHandle(library, quirks, path, readonly);
}

function quirksOf(database: DatabaseSync): Quirks {
  const probe = database.prepare(
    "select char(0), sqlite_compileoption_used('ENABLE_MATH_FUNCTIONS')",
  );
  probe.setReturnArrays(true);
  const [text, hasMath] = probe.get()!;
  database.close();
  return { cutsText: text === "", lacksMath: hasMath === 0 };
}

class BuiltInHandle implements SqliteHandle {
  readonly name: string;
  readonly memory: boolean;
  readonly readonly: boolean;
  open = true;
  readonly #database: DatabaseSync;
  readonly #quirks: Quirks;
  readonly #failures = new Failures();

  constructor({ DatabaseSync }: NodeSqlite, quirks: Quirks, path: string, readOnly: boolean) {
    this.name = path;
    this.memory = path === ":memory:";
    this.readonly = readOnly;
    this.#quirks = quirks;
    this.#database = this.#failures.around(() => new DatabaseSync(path, { readOnly }));
    // Deno waits for locks by default.
    this.exec("pragma busy_timeout = 0");
    if (quirks.lacksMath) this.#defineMath();
  }

  get inTransaction(): boolean {
    return this.open && this.#database.isTransaction;
  }

  prepare<Values extends unknown[], Row>(sql: string): SqliteStatement<Values, Row> {
    return this.#failures.around(
      () => new BuiltInStatement(this.#database, sql, this.#failures, this.#quirks.cutsText),
    );
  }

  exec(sql: string): void {
    this.#failures.around(() => this.#database.exec(sql));
  }

  pragma(text: string, options?: { simple: true }): unknown {
    const statement = this.prepare(`pragma ${text}`);
    return options?.simple ? statement.pluck().get() : statement.all();
  }

  function(name: string, options: object, body: (...values: never[]) => unknown): void {
    const guarded = this.#failures.inFunction(body as (...values: unknown[]) => unknown);
    this.#database.function(name, settingsOf(options), withLength(guarded, body.length));
  }

  aggregate<Total>(name: string, definition: SqliteAggregate<Total>): void {
    // A step has no way to fail but to throw, so the first failure is kept for the result.
    type State = { total: Total } | { failure: unknown };
    const advance = (change: SqliteAggregate<Total>["step"]): unknown =>
      withLength((state: State, ...values: unknown[]): State => {
        try {
          return "total" in state ? { total: change(state.total, ...values) } : state;
        } catch (failure) {
          return { failure };
        }
      }, change.length);
    const { start } = definition;
    this.#database.aggregate(name, {
      ...settingsOf(definition),
      start: (): State => ({ total: start instanceof Function ? start() : start }),
      step: advance(definition.step.bind(definition)),
      ...(definition.inverse && { inverse: advance(definition.inverse.bind(definition)) }),
      result: this.#failures.inFunction((state: State) => {
        if ("failure" in state) throw state.failure;
        return definition.result(state.total);
      }),
    });
  }

  transaction<Result>(work: () => Result): () => Result {
    return () => {
      const [begin, commit, rollback] = this.inTransaction
        ? ["savepoint dsm_own", "release dsm_own", "rollback to dsm_own; release dsm_own"]
        : ["begin", "commit", "rollback"];
      this.exec(begin);
      try {
        const result = work();
        this.exec(commit);
        return result;
      } catch (error) {
        if (this.inTransaction) this.exec(rollback);
        throw error;
      }
    };
  }

  close(): void {
    if (this.open) this.#database.close();
    this.open = false;
  }

  #defineMath(): void {
    for (const [name, apply] of Object.entries(MATH)) {
      this.function(name, { deterministic: true, safeIntegers: true }, (given: unknown) => {
        const value = typeof given === "string" ? numberIn(given) : given;
        if (typeof value === "bigint" && name !== "sqrt") return value;
        const isNumber = typeof value === "number" || typeof value === "bigint";
        const result = isNumber ? apply(Number(value)) : NaN;
        return Number.isNaN(result) ? null : result;
      });
    }
  }
}

/** https://sqlite.org/lang_mathfunc.html: a text counts where it looks like a number. */
function numberIn(text: string): number | bigint | undefined {
  if (/^\s*[+-]?\d{1,18}\s*$/.test(text)) return BigInt(text);
  return /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(text) ? Number(text) : undefined;
}

function settingsOf(options: Partial<SqliteAggregate<unknown>>): object {
  const { deterministic = false, varargs = false, safeIntegers = false } = options;
  return { deterministic, varargs, useBigIntArguments: safeIntegers };
}

/** SQLite is told of as many arguments as a function declares. */
function withLength<Body extends object>(body: Body, length: number): Body {
  return Object.defineProperty(body, "length", { value: length });
}
