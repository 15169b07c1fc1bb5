// `node:sqlite`, as Node 22.16, Bun and Deno all have it. The types of Node 20 lack it.
import type { SqliteColumn } from "../../../contracts/sqlite-handle.js";

export interface NodeSqlite {
  readonly DatabaseSync: new (path: string, options?: { readOnly: boolean }) => DatabaseSync;
  readonly StatementSync?: { readonly prototype: object };
}

export interface DatabaseSync {
  readonly isTransaction: boolean;
  prepare(sql: string): StatementSync;
  exec(sql: string): void;
  function(name: string, options: object, body: (...values: unknown[]) => unknown): void;
  aggregate(name: string, definition: object): void;
  close(): void;
}

export interface StatementSync {
  /** The first statement of the text. */
  readonly sourceSQL: string;
  setReadBigInts(on: boolean): void;
  setReturnArrays(on: boolean): void;
  columns(): SqliteColumn[];
  run(...values: unknown[]): { changes: bigint; lastInsertRowid: bigint };
  get(...values: unknown[]): unknown[] | undefined;
  all(...values: unknown[]): unknown[][];
  iterate(...values: unknown[]): IterableIterator<unknown[]>;
}
