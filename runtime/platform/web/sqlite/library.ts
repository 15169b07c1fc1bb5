import { ConnectionError, messageOf } from "../../../errors.js";
import { Engine, type Library } from "./engine.js";
import { wasmSource } from "./wasm-url.js";

const INSTALL = "Run `npm install @sqlite.org/sqlite-wasm@3.55.0-build1`, and bundle again.";

type Start = (hooks: { instantiateWasm?: unknown }) => Promise<Library>;

declare const WebAssembly: {
  compile(bytes: Uint8Array | ArrayBuffer): Promise<unknown>;
  instantiate(module: unknown, imports: unknown): Promise<unknown>;
};

let loading: Promise<Engine> | undefined;

/** One for the page. After a failure, such as a lost network, the next call tries again. */
export function loadEngine(): Promise<Engine> {
  return (loading ??= load().catch((cause: unknown) => {
    loading = undefined;
    if (cause instanceof ConnectionError) throw cause;
    throw new ConnectionError(`Cannot start SQLite's WebAssembly: ${messageOf(cause)}`, { cause });
  }));
}

async function load(): Promise<Engine> {
  const [glue, compiled] = await Promise.allSettled([importGlue(), compile()]);
  if (glue.status === "rejected") throw glue.reason;
  if (compiled.status === "rejected") throw compiled.reason;
  const module = compiled.value;
  const library = await new Promise<Library>((resolve, reject) => {
    const instantiateWasm = (imports: unknown, done: (...made: unknown[]) => void): void =>
      void WebAssembly.instantiate(module, imports).then((made) => done(made, module), reject);
    glue.value(module ? { instantiateWasm } : {}).then(resolve, reject);
  });
  if (!("sqlite3_column_table_name" in library.wasm.exports)) {
    throw new ConnectionError(`This release of @sqlite.org/sqlite-wasm is too old. ${INSTALL}`);
  }
  return new Engine(library);
}

async function importGlue(): Promise<Start> {
  let cause: unknown;
  try {
    const start: unknown = (await import("@sqlite.org/sqlite-wasm")).default;
    // Vite gives an empty module for an optional package that is not installed.
    if (typeof start === "function") return start as Start;
  } catch (error) {
    cause = error;
  }
  const message = `SQLite in a browser needs @sqlite.org/sqlite-wasm, which did not load. ${INSTALL}`;
  throw new ConnectionError(message, { cause });
}

/** Returns nothing where the package had better look for its own file. */
async function compile(): Promise<unknown> {
  const source = await wasmSource();
  if (!source) throw new ConnectionError(`The bundle lacks SQLite's WebAssembly. ${INSTALL}`);
  if (!(source instanceof URL)) return WebAssembly.compile(source);
  // In development, Vite 6 understands only our URL, and Vite 8 only the package's.
  const response = await fetch(source);
  const isFound = response.ok && !response.headers.get("content-type")?.includes("html");
  return isFound ? WebAssembly.compile(await response.arrayBuffer()) : undefined;
}
