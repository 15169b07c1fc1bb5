import type { Dialect } from "../contracts/dialect.js";
import { validationError } from "../definitions/input.js";
import type { LayoutColumn } from "../definitions/layout.js";
import type { Cipher } from "../encryption/cipher.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { isInYears } from "../values/check-scalars.js";
import { equalityCheck, operandCheck, type Check } from "../values/check-value.js";
import { scalarDecoder, type Codec, type Lookalikes } from "../values/codec.js";
import { finerDigits, readingOf, TOO_FINE } from "../values/date-reading.js";
import { holdsFiner } from "../values/datetime-codec.js";
import { InvalidValue, refuse } from "../values/invalid-value.js";
import type { ValueType } from "../values/value-type.js";
import { keyDoubts, strays, type KeyDoubts } from "./key-doubts.js";

/** A column with its codec for one database. */
export interface Column extends LayoutColumn {
  /** From a checked value, other than null, to a parameter. */
  readonly encode: (checked: unknown) => unknown;
  /** From the driver's value to the row's. */
  readonly decode: (raw: unknown) => unknown;
  /** From a caller's value to a parameter that it can be compared with, or a `ValidationError`. */
  readonly operand: (value: unknown) => unknown;
  /** Like `operand`, for the right side of `<`, `<=`, `>` or `>=`. */
  readonly bound: (value: unknown, sign: string) => unknown;
  /** From the driver's value, other than null, to the parameter that `operand` would give. */
  readonly rebind: (raw: unknown) => unknown;
  /** The check that `operand` applies. */
  readonly checkOperand: Check;
  /** A parameter as an INSERT or an UPDATE has it. */
  readonly written: (parameter: Sql) => Sql;
  readonly lookalikes: Lookalikes | undefined;
  /** Only for a column that finds rows, and that has lookalikes. */
  readonly isDoubtful: KeyDoubts["isDoubtful"] | undefined;
}

export function bindColumn(
  column: LayoutColumn,
  model: string,
  dialect: Dialect,
  cipher: Cipher | undefined,
  isKey = false,
): Column {
  const { definition } = column;
  const codec: Codec =
    definition.encrypted === undefined
      ? dialect.codec(definition)
      : cipher!.codec(definition, { label: definition.encrypted, model, field: column.name });
  const { lookalikes, encodeBound = codec.encode } = codec;
  const doubts =
    isKey && lookalikes ? keyDoubts(column, dialect.name, codec, lookalikes) : undefined;
  const decode = scalarDecoder(definition, (doubts ?? codec).decode);
  const check = operandCheck(definition);
  const checkEqual = equalityCheck(definition);
  const toOperand = (value: unknown): unknown =>
    notMisled(lookalikes, codec.encode(checkEqual(value)));
  const toBound = (value: unknown): unknown => notMisled(lookalikes, encodeBound(check(value)));
  const bound = (value: unknown): unknown => checkedAs(model, column, toBound, value);
  const inSeconds =
    definition.type === "datetime" && definition.stored === "epochSeconds" && !definition.list;
  return {
    ...column,
    check: keepingMicroseconds(column, dialect.name),
    encode: codec.encode,
    decode: column.nullable
      ? (raw) => (raw === null ? null : decode(raw))
      : (raw) => (raw === null ? refuse("is null, and its field is not optional") : decode(raw)),
    operand: (value) => checkedAs(model, column, toOperand, value),
    bound: inSeconds ? (value, sign) => wholeBound(bound(value) as number, sign) : bound,
    rebind: rebinder(definition, codec),
    checkOperand: checkEqual,
    written: codec.written ?? ((parameter) => parameter),
    lookalikes,
    isDoubtful: doubts?.isDoubtful,
  };
}

/** Refuses a parameter that was surely read from another stored value. */
function notMisled(lookalikes: Lookalikes | undefined, parameter: unknown): unknown {
  const reason = lookalikes?.misleads?.(parameter);
  return typeof reason === "string" ? refuse(reason) : parameter;
}

function rebinder({ type }: ValueType, { encode, decode, lookalikes }: Codec): Column["rebind"] {
  // A number among texts is matched as its text.
  if (!lookalikes || type === "string") return (raw) => encode(decode(raw));
  return (raw) => {
    const value = decode(raw);
    // A Date stands for what it was read from, but only in the years that can be written.
    const isCut =
      value instanceof Date ? !isInYears(value) : value !== raw && strays(lookalikes, raw);
    return isCut ? raw : encode(value);
  };
}

/**
 * A column of milliseconds takes what another field's Date shows. But microseconds that a file gives,
 * or that the same field has in another database, are meant to be kept.
 */
function keepingMicroseconds({ definition, check }: LayoutColumn, dialect: string): Check {
  if (definition.type !== "datetime" || definition.precision) return check;
  const isFine = holdsFiner(definition, dialect) && !definition.stored?.startsWith("epoch");
  const refuseFiner = (date: Date): void => {
    const reading = readingOf(date);
    if (!reading) return;
    const { raw, origin } = reading;
    const isMeant = !origin || (origin.type === definition && origin.dialect !== dialect);
    if (isMeant && finerDigits(raw) !== "") refuse(TOO_FINE);
  };
  if (isFine) return check;
  return (value, depth) => {
    const checked = check(value, depth) as Date | Date[];
    if (Array.isArray(checked)) checked.forEach(refuseFiner);
    else refuseFiner(checked);
    return checked;
  };
}

export function sqlDefaultOf({ definition: { sqlDefault } }: Column): Sql | undefined {
  return sqlDefault === undefined ? undefined : sql.raw(`(${sqlDefault})`);
}

/** The whole number that parts whole numbers as `bound` does: PostgreSQL takes no other. */
function wholeBound(bound: number, sign: string): number {
  return sign === ">" || sign === "<=" ? Math.floor(bound) : Math.ceil(bound);
}

/** Runs a check, and names the model and the field where it fails. */
export function checkedAs<T>(
  model: string,
  column: Pick<LayoutColumn, "path">,
  check: (value: unknown) => T,
  value: unknown,
): T {
  try {
    return check(value);
  } catch (error) {
    if (!(error instanceof InvalidValue)) throw error;
    const place = error.path.length > 0 ? `(at ${error.path.join(".")}) ` : "";
    throw validationError(model, [{ path: column.path, message: place + error.message }]);
  }
}
