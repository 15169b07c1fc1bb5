// SQLite's C interface, called without the package's wrappers, which cost more than a small query.
// https://sqlite.org/c3ref/funclist.html

type Call = (...values: (number | bigint)[]) => number;
type WideCall = (pointer: number, index?: number) => bigint;

/** The functions, which are called by name. Those that return 64 bits are listed. */
export type Exports = Readonly<Record<`sqlite3_${Name}`, Call>> & {
  readonly sqlite3_column_int64: WideCall;
  readonly sqlite3_value_int64: WideCall;
  readonly sqlite3_last_insert_rowid: WideCall;
};

type Kind = "blob" | "double" | "text";
type Name =
  | `${"bind" | "result"}_${Kind | "int64" | "null"}`
  | `${"column" | "value"}_${Kind | "type" | "bytes"}`
  | `column_${"count" | "name" | "table_name" | "origin_name"}`
  | `${"open" | "close" | "prepare" | "create_function"}_v2`
  | ("malloc" | "free" | "exec" | "step" | "reset" | "finalize" | "clear_bindings")
  | ("changes" | "total_changes" | "get_autocommit" | "stmt_readonly" | "bind_parameter_count")
  | ("errmsg" | "extended_errcode" | "result_error" | "user_data" | "aggregate_context")
  | "create_window_function";

/** The part of https://sqlite.org/wasm/doc/trunk/api-index.md that is used. */
export interface Library {
  readonly wasm: {
    readonly exports: Exports;
    heap8u(): Uint8Array;
    peekPtr(pointer: number): number;
    pokePtr(pointer: number, value: number | bigint): void;
    poke64(pointer: number, value: bigint): void;
    cstrToJs(pointer: number): string | null;
    cstrncpy(target: number, source: number, most: number): number;
    installFunction(signature: string, body: (...values: number[]) => unknown): number;
  };
  readonly capi: {
    sqlite3_js_rc_str(code: number): string | undefined;
    sqlite3_vfs_find(name: null): number;
    readonly sqlite3_vfs: new (pointer?: number) => Struct;
    readonly sqlite3_io_methods: new () => Struct;
  };
  readonly vfs: { installVfs(parts: object): void };
}

interface Struct {
  readonly pointer: number;
  readonly [member: `$${string}`]: number;
}

/** Has SQLite copy the bytes before the call returns. */
export const TRANSIENT = -1;
export const INTEGER = 1;
export const FLOAT = 2;
export const TEXT = 3;
export const BLOB = 4;

const SCRATCH_BYTES = 1 << 16;
const SHORT_TEXT = 24;

const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder("utf-8", { ignoreBOM: true });

/** A running SQLite, and the ways in and out of its memory. */
export class Engine {
  readonly library: Library;
  readonly c: Exports;
  /** Room for two pointers that a call returns through its arguments. */
  readonly out: number;
  /** Where `stage` last put a value. */
  staged: number;
  /** What one of our SQL functions threw, on its way through SQLite. */
  thrown: { readonly error: unknown } | undefined;
  readonly #scratch: number;
  #heap: Uint8Array;

  constructor(library: Library) {
    this.library = library;
    this.c = library.wasm.exports;
    this.out = this.allocate(8);
    this.staged = this.#scratch = this.allocate(SCRATCH_BYTES);
    this.#heap = library.wasm.heap8u();
  }

  /** Memory that grows leaves its earlier views empty. */
  get heap(): Uint8Array {
    return this.#heap.length > 0 ? this.#heap : (this.#heap = this.library.wasm.heap8u());
  }

  allocate(bytes: number): number {
    const pointer = bytes < 2 ** 31 ? this.c.sqlite3_malloc(bytes) : 0;
    if (pointer === 0) throw sqliteError("out of memory", "SQLITE_NOMEM");
    return pointer;
  }

  /** Puts a value at `staged`, until the next call. Returns its length in bytes. */
  stage(value: string | Uint8Array): number {
    if (this.staged !== this.#scratch) this.c.sqlite3_free(this.staged);
    const start = (this.staged = this.#scratch);
    if (typeof value !== "string") {
      if (value.length > SCRATCH_BYTES) this.staged = this.allocate(value.length);
      this.heap.set(value, this.staged);
      return value.length;
    }
    if (value.length * 3 > SCRATCH_BYTES) return this.stage(encoder.encode(value));
    const { heap } = this;
    if (value.length <= SHORT_TEXT) {
      let at = 0;
      for (let code; (code = value.charCodeAt(at)) < 128; at++) heap[start + at] = code;
      if (at === value.length) return at;
    }
    return encoder.encodeInto(value, heap.subarray(start, start + SCRATCH_BYTES)).written;
  }

  /** For text that SQLite reads while our own functions may run and stage theirs. */
  withText<T>(text: string, use: (pointer: number) => T): T {
    const bytes = encoder.encode(`${text}\0`);
    const pointer = this.allocate(bytes.length);
    try {
      this.heap.set(bytes, pointer);
      return use(pointer);
    } finally {
      this.c.sqlite3_free(pointer);
    }
  }

  text(pointer: number, length: number): string {
    const { heap } = this;
    const end = pointer + length;
    if (length <= SHORT_TEXT) {
      const codes: number[] = [];
      for (let at = pointer; at < end && heap[at]! < 128; at++) codes.push(heap[at]!);
      if (codes.length === length) return String.fromCharCode(...codes);
    }
    return decoder.decode(heap.subarray(pointer, end));
  }

  bytes(pointer: number, length: number): Uint8Array {
    return this.heap.slice(pointer, pointer + length);
  }

  /** Why the last call on a database failed. */
  failure(database: number): unknown {
    const { thrown, c, library } = this;
    this.thrown = undefined;
    if (thrown) return thrown.error;
    return sqliteError(
      library.wasm.cstrToJs(c.sqlite3_errmsg(database))!,
      library.capi.sqlite3_js_rc_str(c.sqlite3_extended_errcode(database)) ?? "SQLITE_ERROR",
    );
  }
}

export function sqliteError(message: string, code: string): Error {
  return Object.assign(new Error(message), { code });
}

/** WebAssembly would wrap a larger one round. */
export function int64(value: bigint): bigint {
  if (BigInt.asIntN(64, value) === value) return value;
  throw new RangeError("The integer does not fit in 64 bits.");
}

export function unbindable(): TypeError {
  return new TypeError("SQLite takes only numbers, strings, bigints, bytes and null.");
}
