// The program of a worker thread: it answers one read at a time, on a handle of its own.
import { parentPort, workerData } from "node:worker_threads";
import type { Statement } from "../../contracts/connection.js";
import { messageOf } from "../../errors.js";
import { openSqlite } from "../../platform/node/sqlite.js";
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

const { path, lockTimeout } = workerData as WorkerSettings;
const statements = new Statements(openHandle(openSqlite, path, true));
// This thread has nothing else to do, so SQLite itself may wait.
statements.database.pragma(`busy_timeout = ${lockTimeout}`);

function read({ method, statement, parameters }: ReadRequest): unknown {
  if (method === "rows") return statements.rows(statement, parameters);
  const { columns, ...rest } = statements.describe(statement, parameters);
  return { ...rest, columns: columns.map((column) => ({ ...column, decode: undefined })) };
}

function answer(request: ReadRequest): ReadAnswer {
  try {
    return { result: read(request) };
  } catch (error) {
    const outOfRange = error instanceof RangeError;
    return { failure: { message: messageOf(error), code: errorCodeOf(error), outOfRange } };
  }
}

parentPort?.on("message", (request: ReadRequest | "close") => {
  if (request !== "close") return parentPort?.postMessage(answer(request));
  statements.database.close();
  parentPort?.close();
});
parentPort?.postMessage({ result: "ready" } satisfies ReadAnswer);
