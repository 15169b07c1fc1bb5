import { setImmediate as nextTurn } from "node:timers/promises";
import {
  bytesOf,
  compilePlan,
  GROUP_BYTES,
  MOST_PARAMETERS,
  type Session,
} from "../../../runtime/for-commands.js";
import { DecodeError, sql, type RawRow, type Sql } from "../../../runtime/for-compiler.js";
import type { Copier } from "../../contracts/copier.js";
import { rowConverter, type CopiedColumn } from "./convert-row.js";

const BATCH = 2000;

export interface CopiedTable {
  readonly name: string;
  /** Without the computed ones. */
  readonly columns: readonly CopiedColumn[];
  /** The column whose values a counter gives. */
  readonly auto?: string | undefined;
}

/** The first value that a statement gives, as a whole number. */
export async function numberFrom({ driver, connection }: Session, query: Sql): Promise<bigint> {
  const plan = compilePlan(driver.dialect, query, { reads: [] });
  const [row] = await connection.rows({ ...plan, wideIntegers: true }, []);
  return BigInt(String(row?.[0] ?? 0));
}

export async function countRows(session: Session, table: string): Promise<number> {
  return Number(await numberFrom(session, sql`select count(*) from ${sql.id(table)}`));
}

export async function copyTable(
  source: Session,
  target: Session,
  copier: Copier,
  table: CopiedTable,
  onBatch: (rows: number) => void,
): Promise<void> {
  const convert = rowConverter(source.driver.dialect, target.driver.dialect, table.columns);
  const refuseUnseenLosses = unseenLossCheck(source, table);
  const query = sql`select ${columnList(table)} from ${sql.id(table.name)}`;
  const plan = compilePlan(source.driver.dialect, query, { reads: [] });
  const cursor = await source.connection.openCursor({ ...plan, wideIntegers: true }, [], BATCH);
  try {
    for (let rows = await cursor.next(); rows.length > 0; rows = await cursor.next()) {
      await refuseUnseenLosses(rows);
      await store(target, copier, table, rows.map(convert));
      onBatch(rows.length);
      // SQLite answers at once, so a signal would not be heard.
      await nextTurn();
    }
  } finally {
    await cursor.close();
  }
}

function columnList({ columns }: CopiedTable): Sql {
  return sql.join(columns.map(({ name }) => sql.id(name)));
}

/** For a loss that the driver's text cannot show. One look at the whole column serves for each row. */
function unseenLossCheck(source: Session, table: CopiedTable): (rows: RawRow[]) => Promise<void> {
  const open = table.columns.map(
    ({ type }) => source.driver.dialect.codec(type).lookalikes?.unseen,
  );
  return async (rows) => {
    for (const [at, { name, field = name }] of table.columns.entries()) {
      const unseen = open[at];
      const texts = unseen && rows.map((row) => row[at]).filter((raw) => typeof raw === "string");
      if (!unseen || !texts?.some(unseen.mayBeIn)) continue;
      open[at] = undefined;
      const query = sql`select 1 from ${sql.id(table.name)} where ${unseen.isIn(sql.id(name))} limit 1`;
      if (await numberFrom(source, query))
        throw new DecodeError(`A value of ${field} ${unseen.loss}.`);
    }
  };
}

async function store(
  target: Session,
  copier: Copier,
  table: CopiedTable,
  rows: readonly RawRow[],
): Promise<void> {
  const { connection, driver } = target;
  const { dialect } = driver;
  const names = table.columns.map(({ name }) => name);
  if (connection.copy) return void (await connection.copy(table.name, names, rows));
  if (copier.store) {
    for (const group of statementGroups(rows))
      await copier.store(connection, table.name, names, group);
    return;
  }
  const values = sql.raw(names.map((_, index) => dialect.spelling.parameter(index + 1)).join(", "));
  const insert = sql`insert into ${sql.id(table.name)} (${columnList(table)}) values (${values})`;
  const write = { table: table.name, operation: "insert" } as const;
  const plan = compilePlan(dialect, insert, { reads: [], write });
  for (const row of rows) await connection.run(plan, row);
}

function statementGroups(rows: readonly RawRow[]): (readonly RawRow[])[] {
  const values = rows.flat();
  if (rows.length < 2 || (values.length <= MOST_PARAMETERS && bytesOf(values) <= GROUP_BYTES))
    return [rows];
  return [rows.slice(0, rows.length >> 1), rows.slice(rows.length >> 1)].flatMap(statementGroups);
}
