// The program of a worker thread: it answers one read at a time, on a handle of its own.
import { parentPort, workerData } from "node:worker_threads";
import type { Statement } from "../../contracts/connection.js";
import { messageOf } from "../../errors.js";
import { loadSqlite } from "../../platform/node/sqlite/index.js";
import { errorCodeOf } from "./failures.js";
import { openHandle } from "./functions.js";
import { Statements } from "./statements.js";

export interface WorkerSettings {
  readonly path: string;
  readonly lockTimeout: number;
}

export interface ReadRequest {
  readonly method: "rows" | "describe";
  readonly statement: Statement;
  readonly parameters: readonly unknown[];
}

/** A copied error would lose its `code`. */
export type ReadAnswer =
  | { readonly result: unknown }
  | { readonly failure: { message: string; code: string; outOfRange: boolean } };

function read(statements: Statements, { method, statement, parameters }: ReadRequest): unknown {
  if (method === "rows") return statements.rows(statement, parameters);
  const { columns, ...rest } = statements.describe(statement, parameters);
  return { ...rest, columns: columns.map((column) => ({ ...column, decode: undefined })) };
}

function answer(statements: Statements, request: ReadRequest): ReadAnswer {
  try {
    return { result: read(statements, request) };
  } catch (error) {
    const outOfRange = error instanceof RangeError;
    return { failure: { message: messageOf(error), code: errorCodeOf(error), outOfRange } };
  }
}

void loadSqlite().then((open) => {
  const { path, lockTimeout } = workerData as WorkerSettings;
  const statements = new Statements(openHandle(open, path, true));
  // This thread has nothing else to do, so SQLite itself may wait.
  statements.database.pragma(`busy_timeout = ${lockTimeout}`);
  parentPort?.on("message", (request: ReadRequest | "close") => {
    if (request !== "close") return parentPort?.postMessage(answer(statements, request));
    statements.database.close();
    parentPort?.close();
  });
  parentPort?.postMessage({ result: "ready" } satisfies ReadAnswer);
});
