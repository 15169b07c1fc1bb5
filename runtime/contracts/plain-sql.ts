import type { RawRow } from "../values/codec.js";
import type { Connection, DescribedResult, Executor } from "./connection.js";

export async function select(
  executor: Executor,
  sql: string,
  parameters: readonly unknown[] = [],
): Promise<RawRow[]> {
  return executor.rows({ sql, writes: false }, parameters);
}

/** The first column of each row, as text. */
export async function selectTexts(executor: Executor, sql: string): Promise<string[]> {
  return (await select(executor, sql)).map(([value]) => String(value));
}

export async function selectObjects<Row>(executor: Executor, sql: string): Promise<Row[]> {
  return objectsOf(await executor.describe({ sql, writes: false }, [])) as Row[];
}

export function objectsOf({ columns, rows }: DescribedResult): Record<string, unknown>[] {
  return rows.map((row) =>
    Object.fromEntries(columns.map(({ name, decode }, index) => [name, decode(row[index])])),
  );
}

/** Commits the transaction that `connection` has begun if `work` succeeds, and else undoes it. */
export async function commitAfter<T>(connection: Connection, work: () => Promise<T>): Promise<T> {
  let result: T;
  try {
    result = await work();
  } catch (error) {
    await ignoringFailure(() => connection.rollback());
    throw error;
  }
  await connection.commit();
  return result;
}

/** For tidying up on a connection that may be lost, where the first error is the one to report. */
export async function ignoringFailure(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch {
    // A lost connection has given up its transaction and its locks already.
  }
}
