import { setOwn, type Row } from "../../../../runtime/for-compiler.js";
import { identityOf, type Table } from "../../transfer/table.js";
import type { Reversal } from "../history.js";
import { MOST_ROWS_WRITTEN } from "../protocol.js";
import { contentColumns, removal, reversalOfAll, rewriting } from "./reversals.js";

/** Finds the way back from work that adds and changes rows, by comparing a small table with itself. */
export async function watchingRows<Result>(
  table: Table,
  work: () => Promise<Result>,
): Promise<{ result: Result; reverse?: Reversal }> {
  const isSmall = async (): Promise<boolean> => (await everyRow().count()) <= MOST_ROWS_WRITTEN;
  const everyRow = (): ReturnType<Table["withSecrets"]> => table.repository.query().withDeleted();
  // Reading every value of every row must neither need a key nor fill the memory.
  const isReadable = table.model.columns.every(
    ({ field }) => field.type !== "bytes" && (!field.secret || field.writeOnly),
  );
  if (table.key.length === 0 || !isReadable || !(await isSmall())) return { result: await work() };

  async function watch(): Promise<{ result: Result; reverse?: Reversal }> {
    const before = await table.withSecrets(everyRow()).execute();
    const result = await work();
    if (!(await isSmall())) return { result };
    const after = await table.withSecrets(everyRow()).execute();
    return { result, reverse: wayBack(table, before, after) };
  }
  // So no one else's commit shows up as a difference.
  return table.dataset.db.transaction(watch, { isolation: "repeatableRead" });
}

function wayBack(
  table: Table,
  before: readonly Row[],
  after: readonly Row[],
): Reversal | undefined {
  const earlier = new Map(before.map((row) => [identityOf(row, table.key), row]));
  const columns = contentColumns(table);
  const added: Row[] = [];
  const changes: Reversal[] = [];
  for (const row of after) {
    const old = earlier.get(identityOf(row, table.key));
    if (!old) added.push(row);
    const changed = columns.filter(
      (each) => old && identityOf(old, [each]) !== identityOf(row, [each]),
    );
    const fields: Row = {};
    for (const { path } of changed) setOwn(fields, path[0] as string, null);
    if (old && changed.length > 0) changes.push(rewriting(table, old, row, fields));
  }
  return reversalOfAll([removal(table, added), ...changes]);
}
