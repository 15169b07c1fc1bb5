import { setImmediate as nextTurn } from "node:timers/promises";
import {
  bytesOf,
  compilePlan,
  GROUP_BYTES,
  MOST_PARAMETERS,
  type Session,
} from "../../../runtime/for-commands.js";
import {
  DecodeError,
  InvalidValue,
  sql,
  type RawRow,
  type Sql,
  type ValueType,
} from "../../../runtime/for-compiler.js";
import type { Copier } from "../../contracts/copier.js";

const BATCH = 2000;

export interface CopiedTable {
  readonly name: string;
  /** Without the computed ones. */
  readonly columns: readonly { readonly name: string; readonly type: ValueType }[];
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
  const convert = converter(source, target, table);
  const query = sql`select ${columnList(table)} from ${sql.id(table.name)}`;
  const plan = compilePlan(source.driver.dialect, query, { reads: [] });
  const cursor = await source.connection.openCursor({ ...plan, wideIntegers: true }, [], BATCH);
  try {
    for (let rows = await cursor.next(); rows.length > 0; rows = await cursor.next()) {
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

function converter(source: Session, target: Session, table: CopiedTable): (row: RawRow) => RawRow {
  const columns = table.columns.map(({ name, type }) => {
    // A document goes as text: parsing it would round its large numbers.
    const carried: ValueType = type.type === "json" && !type.list ? { type: "string" } : type;
    const { decode } = source.driver.dialect.codec(carried);
    return { name, decode, encode: target.driver.dialect.codec(carried).encode };
  });
  let count = 0;
  return (row) => {
    count++;
    return columns.map(({ name, decode, encode }, index) => {
      try {
        return row[index] === null ? null : encode(decode(row[index]));
      } catch (cause) {
        if (!(cause instanceof InvalidValue)) throw cause;
        throw new DecodeError(`${name} in row ${count} ${cause.message}.`, { cause });
      }
    });
  };
}

async function store(
  target: Session,
  copier: Copier,
  table: CopiedTable,
  rows: readonly RawRow[],
): Promise<void> {
  const { connection, driver, dialect } = target;
  const names = table.columns.map(({ name }) => name);
  if (connection.copy) return connection.copy(table.name, names, rows);
  if (copier.store) {
    for (const group of statementGroups(rows))
      await copier.store(connection, table.name, names, group);
    return;
  }
  const values = sql.raw(names.map((_, index) => dialect.parameter(index + 1)).join(", "));
  const insert = sql`insert into ${sql.id(table.name)} (${columnList(table)}) values (${values})`;
  const write = { table: table.name, operation: "insert" } as const;
  const plan = compilePlan(driver.dialect, insert, { reads: [], write });
  for (const row of rows) await connection.run(plan, row);
}

function statementGroups(rows: readonly RawRow[]): (readonly RawRow[])[] {
  const values = rows.flat();
  if (rows.length < 2 || (values.length <= MOST_PARAMETERS && bytesOf(values) <= GROUP_BYTES))
    return [rows];
  return [rows.slice(0, rows.length >> 1), rows.slice(rows.length >> 1)].flatMap(statementGroups);
}
