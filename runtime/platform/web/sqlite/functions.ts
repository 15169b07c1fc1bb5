// JavaScript functions in SQL. https://sqlite.org/c3ref/create_function.html
import type { SqliteAggregate } from "../../../contracts/sqlite-handle.js";
import { BLOB, FLOAT, int64, INTEGER, TEXT, TRANSIENT, unbindable, type Engine } from "./engine.js";

const UTF8 = 1;
const DETERMINISTIC = 0x800;

type Body = (...values: unknown[]) => unknown;
type Options = Pick<SqliteAggregate<unknown>, "safeIntegers" | "deterministic" | "varargs">;
type Definition = SqliteAggregate<unknown> & { readonly call: Body };

const registries = /* @__PURE__ */ new WeakMap<Engine, Functions>();

export function functionsOf(engine: Engine): Functions {
  if (!registries.has(engine)) registries.set(engine, new Functions(engine));
  return registries.get(engine)!;
}

/** A callback costs a WebAssembly module, so all functions share a few, and are told apart by id. */
class Functions {
  readonly #engine: Engine;
  readonly #definitions = new Map<number, Definition>();
  /** Of the aggregates under way, by the memory that SQLite keeps for each. */
  readonly #totals = new Map<number, unknown>();
  readonly #callbacks: Record<"call" | "step" | "inverse" | "value" | "final" | "forget", number>;
  #lastId = 0;

  constructor(engine: Engine) {
    this.#engine = engine;
    const fold = (method: "step" | "inverse"): number =>
      this.#callback("v(pip)", (context, definition, values) => {
        const [place, total] = this.#total(context, definition);
        this.#totals.set(place, definition[method]!(total, ...values));
      });
    const finish = (isLast: boolean): number =>
      this.#callback("v(p)", (context, definition) => {
        const [place, total] = this.#total(context, definition);
        if (isLast) this.#totals.delete(place);
        this.#answer(context, definition.result(total));
      });
    this.#callbacks = {
      call: this.#callback("v(pip)", (context, { call }, values) =>
        this.#answer(context, call(...values)),
      ),
      step: fold("step"),
      inverse: fold("inverse"),
      value: finish(false),
      final: finish(true),
      forget: engine.library.wasm.installFunction("v(p)", (id) => this.#definitions.delete(id!)),
    };
  }

  addScalar(database: number, name: string, options: Options, body: Body): void {
    const { call, forget } = this.#callbacks;
    const definition = { ...options, call: body } as Definition;
    this.#add(database, name, definition, body.length, "function_v2", [call, 0, 0, forget]);
  }

  addAggregate(database: number, name: string, aggregate: SqliteAggregate<unknown>): void {
    const { step, final, value, inverse, forget } = this.#callbacks;
    const callbacks = [step, final, ...(aggregate.inverse ? [value, inverse] : [0, 0]), forget];
    const count = aggregate.step.length - 1;
    this.#add(database, name, aggregate as Definition, count, "window_function", callbacks);
  }

  #add(
    database: number,
    name: string,
    definition: Definition,
    count: number,
    kind: "function_v2" | "window_function",
    callbacks: number[],
  ): void {
    const engine = this.#engine;
    const id = ++this.#lastId;
    this.#definitions.set(id, definition);
    const flags = UTF8 | (definition.deterministic ? DETERMINISTIC : 0);
    const create = engine.c[`sqlite3_create_${kind}`];
    const code = engine.withText(name, (text) =>
      create(database, text, definition.varargs ? -1 : count, flags, id, ...callbacks),
    );
    if (code !== 0) throw engine.failure(database);
  }

  /** An exception must not unwind SQLite's own frames, so it waits until the statement has failed. */
  #callback(
    signature: string,
    work: (context: number, definition: Definition, values: unknown[]) => void,
  ): number {
    const engine = this.#engine;
    const { wasm } = engine.library;
    return wasm.installFunction(signature, (context = 0, count = 0, list = 0) => {
      try {
        const definition = this.#definitions.get(engine.c.sqlite3_user_data(context))!;
        const values: unknown[] = [];
        for (let index = 0; index < count; index++) {
          values.push(this.#argument(wasm.peekPtr(list + 4 * index), definition));
        }
        work(context, definition, values);
      } catch (error) {
        engine.thrown ??= { error };
        engine.c.sqlite3_result_error(context, engine.staged, 0);
      }
    });
  }

  #total(context: number, { start }: Definition): [place: number, total: unknown] {
    const place = this.#engine.c.sqlite3_aggregate_context(context, 1);
    if (this.#totals.has(place)) return [place, this.#totals.get(place)];
    return [place, typeof start === "function" ? start() : start];
  }

  #argument(value: number, { safeIntegers }: Options): unknown {
    const engine = this.#engine;
    const { c } = engine;
    const type = c.sqlite3_value_type(value);
    if (type === INTEGER && safeIntegers) return c.sqlite3_value_int64(value);
    if (type === INTEGER || type === FLOAT) return c.sqlite3_value_double(value);
    if (type === TEXT)
      return engine.text(c.sqlite3_value_text(value), c.sqlite3_value_bytes(value));
    if (type === BLOB)
      return engine.bytes(c.sqlite3_value_blob(value), c.sqlite3_value_bytes(value));
    return null;
  }

  #answer(context: number, value: unknown): void {
    const engine = this.#engine;
    const { c } = engine;
    if (typeof value === "number") c.sqlite3_result_double(context, value);
    else if (typeof value === "bigint") c.sqlite3_result_int64(context, int64(value));
    else if (value == null) c.sqlite3_result_null(context);
    else if (typeof value === "string" || value instanceof Uint8Array) {
      const length = engine.stage(value);
      const answer = typeof value === "string" ? c.sqlite3_result_text : c.sqlite3_result_blob;
      answer(context, engine.staged, length, TRANSIENT);
    } else throw unbindable();
  }
}
