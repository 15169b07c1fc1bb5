import { createSeedTable, type Session } from "../../../runtime/for-commands.js";
import {
  DatabaseError,
  ForeignKeyError,
  ignoringFailure,
  messageOf,
  removeValues,
  SEED_TABLE,
  sql,
} from "../../../runtime/for-compiler.js";
import type { Copier } from "../../contracts/copier.js";
import { toolsOf, type Dialects } from "../../contracts/dialect.js";
import { copyTable, countRows, numberFrom, type CopiedTable } from "./copy-table.js";

export { countRows, type CopiedTable };

/** With the rows goes the record of the seeders that made them, or those would run again. */
const SEEDS: CopiedTable = {
  name: SEED_TABLE,
  columns: [
    ...["name", "env", "ran_at"].map((name) => ({ name, type: { type: "string" } }) as const),
    ...["version", "format"].map((name) => ({ name, type: { type: "long" } }) as const),
  ],
};

export type OnProgress = (progress: { readonly rows: number; readonly done: number }) => void;

/**
 * Replaces the rows of the target's tables with one snapshot of the source's, in one transaction.
 * Gives the number of rows by table.
 */
export async function copyRows(
  source: Session,
  target: Session,
  given: readonly CopiedTable[],
  onProgress: OnProgress,
  dialects: Dialects,
): Promise<Map<string, number>> {
  const { copier: from } = await toolsOf(dialects[source.driver.dialect.name]);
  const { copier: to } = await toolsOf(dialects[target.driver.dialect.name]);
  await source.connection.begin({ isolation: "repeatableRead", readOnly: true });
  try {
    const hasSeeds = await hasSeedTable(source);
    const tables = hasSeeds ? [...given, SEEDS] : given;
    const counts = new Map<string, number>();
    for (const { name } of tables) counts.set(name, await countRows(source, name));
    await target.atomically(async () => {
      // Emptied and not dropped, which MySQL could not undo.
      if (hasSeeds) await target.connection.script(createSeedTable(target.dialect));
      else if (await hasSeedTable(target))
        await target.connection.script(`DELETE FROM ${SEED_TABLE}`);
      await load(source, target, to, tables, counts, onProgress);
      await checkTarget(target, counts);
      for (const { name, auto } of tables) {
        if (auto === undefined) continue;
        const counter = await from.readCounter(source.connection, name, auto);
        const highest = await numberFrom(
          source,
          sql`select max(${sql.id(auto)}) from ${sql.id(name)}`,
        );
        await to.advanceCounter(
          target.connection,
          name,
          auto,
          counter > highest ? counter : highest,
        );
      }
    });
    counts.delete(SEED_TABLE);
    return counts;
  } finally {
    await ignoringFailure(() => source.connection.rollback());
  }
}

async function hasSeedTable({ dialect, connection }: Session): Promise<boolean> {
  return (await dialect.tableNames(connection)).includes(SEED_TABLE);
}

async function load(
  source: Session,
  target: Session,
  copier: Copier,
  tables: readonly CopiedTable[],
  counts: ReadonlyMap<string, number>,
  onProgress: OnProgress,
): Promise<void> {
  const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
  let rows = 0;
  const onBatch = (count: number): void =>
    onProgress({ rows: (rows += count), done: rows / total });
  let subject = "the rows";
  try {
    await copier.admitStoredValues?.(target.connection);
    await copier.empty(target.connection, [...counts.keys()]);
    await copier.deferringReferences(target.connection, async () => {
      for (const table of tables) {
        subject = table.name;
        await copyTable(source, target, copier, table, onBatch);
      }
      subject = "the references";
    });
  } catch (cause) {
    if (source.secrets?.areIn({ sql: subject, writes: true })) removeValues(cause);
    // PostgreSQL names the row in a field of its own.
    const detail = cause instanceof Error && "detail" in cause ? cause.detail : undefined;
    const reason = [messageOf(cause), detail].filter(Boolean).join("\n");
    throw new DatabaseError(`Cannot copy ${subject}: ${reason}\nNo row was copied.`, { cause });
  }
}

async function checkTarget(target: Session, counts: ReadonlyMap<string, number>): Promise<void> {
  const broken = (await target.dialect.brokenReferences?.(target.connection)) ?? [];
  if (broken.length > 0) {
    const faults = broken.map(({ message }) => message).join("; ");
    throw new ForeignKeyError(`Cannot copy the references: ${faults}.\nNo row was copied.`);
  }
  for (const [table, count] of counts) {
    const found = await countRows(target, table);
    if (found === count) continue;
    throw new DatabaseError(
      `${table} has ${count} rows, and its copy came to ${found}. Does the target have a ` +
        "trigger that writes to it?\nNo row was copied.",
    );
  }
}
