import type { Session } from "../../../runtime/for-commands.js";
import {
  checkDatetime,
  DecodeError,
  finerDigits,
  InvalidValue,
  refuse,
  TOO_FINE,
  type RawRow,
  type ValueType,
} from "../../../runtime/for-compiler.js";

type Dialect = Session["driver"]["dialect"];
type Convert = (raw: unknown) => unknown;

export interface CopiedColumn {
  readonly name: string;
  /** With its model, as errors name it. */
  readonly field?: string;
  readonly type: ValueType;
  /** How many decimals of a second the target's column holds, where that is not its type's own. */
  readonly secondDigits?: number | undefined;
}

/** Between two databases of one kind, values go as they are stored, whatever their fields show. */
export function rowConverter(
  source: Dialect,
  target: Dialect,
  columns: readonly CopiedColumn[],
): (row: RawRow) => RawRow {
  if (source.name === target.name) return (row) => row;
  const converters = columns.map((column) => converterOf(source, target, column));
  let count = 0;
  return (row) => {
    count++;
    return columns.map(({ name, field = name }, index) => {
      try {
        return row[index] === null ? null : converters[index]!(row[index]);
      } catch (cause) {
        if (!(cause instanceof InvalidValue)) throw cause;
        throw new DecodeError(`${field} in row ${count} ${cause.message}.`, { cause });
      }
    });
  };
}

function converterOf(source: Dialect, target: Dialect, column: CopiedColumn): Convert {
  const { type } = column;
  // A document goes as text: parsing it would round its large numbers.
  const carried: ValueType = type.type === "json" && !type.list ? { type: "string" } : type;
  const { decode, lookalikes } = source.codec(carried);
  const { encode } = target.codec(carried);
  return (raw) => {
    const value = decode(raw);
    const loss = lookalikes?.lossOf(raw);
    if (loss !== undefined) refuse(loss);
    if (type.type === "datetime" && !type.precision) checkInstants(value, raw, column);
    return encode(value);
  };
}

function checkInstants(value: unknown, raw: unknown, column: CopiedColumn): void {
  const { type, secondDigits = 3 } = column;
  const isText = type.type === "datetime" && !type.list && !type.stored?.startsWith("epoch");
  const dates = [value].flat().map(checkDatetime);
  // For a list, this finds any item's.
  const finer = finerDigits(raw).replace(/0+$/, "");
  if (finer.length > (isText ? Math.max(secondDigits - 3, 0) : 0)) refuse(TOO_FINE);
  const unit = 10 ** Math.max(3 - secondDigits, 0);
  if (isText && dates.some((date) => date.getTime() % unit !== 0)) refuse(TOO_FINE);
}
