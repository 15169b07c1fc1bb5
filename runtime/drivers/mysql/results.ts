import type { FieldPacket, QueryOptions, ResultSetHeader, TypeCast } from "mysql2";
import type { DescribedResult, ResultColumn, Statement } from "../../contracts/connection.js";
import type { RawRow } from "../../values/codec.js";
import { instants } from "./codecs.js";

/** Given with each statement, so that the options of an application's pool do not reach us. */
export const RAW_ROWS = {
  rowsAsArray: true,
  nestTables: false,
  namedPlaceholders: false,
  supportBigNumbers: true,
  bigNumberStrings: false,
  decimalNumbers: false,
  dateStrings: true,
  jsonStrings: true,
} as const;

export interface Result {
  readonly fields: readonly FieldPacket[];
  readonly rows: RawRow[];
  /** Absent for a statement that gives rows. */
  readonly header?: ResultSetHeader;
}

/** Several statements, or a procedure, give a result for each. The last statement's counts. */
export function lastResult(answer: unknown, fields: readonly unknown[] | undefined): Result {
  if (!Array.isArray(answer)) return { fields: [], rows: [], header: answer as ResultSetHeader };
  const first = fields?.[0];
  if (first && !Array.isArray(first)) return { fields: fields as FieldPacket[], rows: answer };
  return lastResult(answer.at(-1), fields?.at(-1) as unknown[] | undefined);
}

export function changesOf({ header, rows }: Result, { writes, mostChanges }: Statement): number {
  // MariaDB has RETURNING for inserts and deletes.
  return Math.min(header?.affectedRows ?? (writes ? rows.length : 0), mostChanges ?? Infinity);
}

export function describeResult(result: Result, statement: Statement): DescribedResult {
  const insertId = result.header?.insertId;
  return {
    columns: result.fields.map(describeColumn),
    rows: result.rows,
    changes: changesOf(result, statement),
    ...(insertId !== undefined && { insertId: BigInt(insertId) }),
  };
}

// https://mariadb.com/kb/en/result-set-packets/#field-types
const [TIMESTAMP, BIGINT, DATETIME, JSON_TYPE, GEOMETRY] = [7, 8, 12, 245, 255];

const shapeAsBytes: TypeCast = (field, plain) =>
  field.type === "GEOMETRY" ? field.buffer() : plain();

/**
 * mysql2 turns a spatial value into an object that cannot be stored again. A cast prevents that,
 * and slows every row, so a command gets one only when it learns that it has such a column.
 */
export function keepShapesRaw(command: NodeJS.EventEmitter): void {
  command.on("fields", (fields?: readonly FieldPacket[]) => {
    if (!fields?.some(({ columnType }) => columnType === GEOMETRY)) return;
    (command as unknown as { options: QueryOptions }).options.typeCast = shapeAsBytes;
  });
}

export function describeColumn(field: FieldPacket): ResultColumn {
  const decode = naturalDecoder(field);
  return {
    name: field.name,
    ...(field.orgTable && { origin: { table: field.orgTable, column: field.orgName } }),
    decode: (raw) => (raw === null ? null : decode(raw)),
  };
}

function naturalDecoder({ columnType, extendedFormat }: FieldPacket): (raw: unknown) => unknown {
  if (columnType === JSON_TYPE || extendedFormat === "json") return (raw) => JSON.parse(`${raw}`);
  if (columnType === TIMESTAMP || columnType === DATETIME) return instants.decode;
  if (columnType !== BIGINT) return (raw) => (Buffer.isBuffer(raw) ? new Uint8Array(raw) : raw);
  return (raw) => (Number.isSafeInteger(Number(raw)) ? Number(raw) : BigInt(raw as string));
}
