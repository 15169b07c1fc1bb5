import type {
  OpenSqlite,
  SqliteAggregate,
  SqliteHandle,
  SqliteStatement,
} from "../../../contracts/sqlite-handle.js";
import type { Engine } from "./engine.js";
import { functionsOf } from "./functions.js";
import { loadEngine } from "./library.js";
import { WasmStatement, type Owner } from "./statement.js";

const READ_ONLY = 1;
const READ_WRITE_CREATE = 6;

/** As better-sqlite3 is built. This build's page is twice the size, and its triggers recurse. */
const DEFAULTS = "pragma recursive_triggers = off; pragma page_size = 4096";

export async function loadSqlite(): Promise<OpenSqlite> {
  const engine = await loadEngine();
  return (path, readonly) => new WasmHandle(engine, path, readonly);
}

export class WasmHandle implements SqliteHandle {
  readonly name: string;
  readonly memory: boolean;
  readonly readonly: boolean;
  readonly #engine: Engine;
  readonly #owner: Owner;
  readonly #statements = new Set<number>();
  readonly #collected = new FinalizationRegistry<number>((pointer) => this.#finalize(pointer));
  #pointer: number;

  /** `path` may be a URI, which can name a file system. */
  constructor(engine: Engine, path: string, readonly = false) {
    const { c, out } = engine;
    this.name = path;
    this.memory = path === ":memory:";
    this.readonly = readonly;
    this.#engine = engine;
    this.#owner = { engine, pointer: () => this.#opened() };
    const flags = readonly ? READ_ONLY : READ_WRITE_CREATE;
    const code = engine.withText(path, (text) => c.sqlite3_open_v2(text, out, flags, 0));
    this.#pointer = engine.library.wasm.peekPtr(out);
    try {
      if (code !== 0) throw engine.failure(this.#pointer);
      this.exec(DEFAULTS);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get open(): boolean {
    return this.#pointer !== 0;
  }

  get inTransaction(): boolean {
    return this.open && this.#engine.c.sqlite3_get_autocommit(this.#pointer) === 0;
  }

  prepare<Values extends unknown[], Row>(sql: string): SqliteStatement<Values, Row> {
    const pointer = this.#compile(sql);
    const statement: SqliteStatement = new WasmStatement(this.#owner, pointer);
    this.#collected.register(statement, pointer);
    return statement as SqliteStatement<Values, Row>;
  }

  exec(sql: string): void {
    const engine = this.#engine;
    const database = this.#opened();
    const code = engine.withText(sql, (text) => engine.c.sqlite3_exec(database, text, 0, 0, 0));
    if (code !== 0) throw engine.failure(database);
  }

  pragma(text: string, options?: { simple: true }): unknown {
    const pointer = this.#compile(`pragma ${text}`);
    try {
      const statement = new WasmStatement(this.#owner, pointer);
      return options?.simple ? statement.pluck().all()[0] : statement.all();
    } finally {
      this.#finalize(pointer);
    }
  }

  function(name: string, options: object, body: (...values: never[]) => unknown): void {
    functionsOf(this.#engine).addScalar(this.#opened(), name, options, body as () => unknown);
  }

  aggregate<Total>(name: string, definition: SqliteAggregate<Total>): void {
    functionsOf(this.#engine).addAggregate(this.#opened(), name, definition);
  }

  transaction<Result>(work: () => Result): () => Result {
    return () => {
      this.exec("begin");
      try {
        const result = work();
        this.exec("commit");
        return result;
      } finally {
        if (this.inTransaction) this.exec("rollback");
      }
    };
  }

  close(): void {
    for (const pointer of this.#statements) this.#finalize(pointer);
    this.#engine.c.sqlite3_close_v2(this.#pointer);
    this.#pointer = 0;
  }

  #opened(): number {
    if (this.#pointer === 0) throw new TypeError("The database connection is not open");
    return this.#pointer;
  }

  /** The messages are those by which the driver knows better-sqlite3's refusals. */
  #compile(sql: string): number {
    const engine = this.#engine;
    const { c, out } = engine;
    const { peekPtr } = engine.library.wasm;
    const database = this.#opened();
    return engine.withText(sql, (text) => {
      if (c.sqlite3_prepare_v2(database, text, -1, out, out + 4) !== 0) {
        throw engine.failure(database);
      }
      const pointer = peekPtr(out);
      if (pointer === 0) throw new RangeError("The supplied SQL string contains no statements");
      if (!isBlank(engine.library.wasm.cstrToJs(peekPtr(out + 4))!)) {
        c.sqlite3_finalize(pointer);
        throw new RangeError("The supplied SQL string contains more than one statement");
      }
      this.#statements.add(pointer);
      return pointer;
    });
  }

  #finalize(pointer: number): void {
    if (this.#statements.delete(pointer)) this.#engine.c.sqlite3_finalize(pointer);
  }
}

function isBlank(sql: string): boolean {
  return sql.replace(/[\s;]+|--[^\n]*|\/\*.*?(\*\/|$)/gs, "") === "";
}
