import type { Dialect } from "../contracts/dialect.js";
import { validationError } from "../definitions/input.js";
import type { LayoutColumn } from "../definitions/layout.js";
import type { Cipher } from "../encryption/cipher.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { equalityCheck, operandCheck } from "../values/check-value.js";
import { scalarDecoder, type Codec } from "../values/codec.js";
import { InvalidValue, refuse } from "../values/invalid-value.js";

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
}

export function bindColumn(
  column: LayoutColumn,
  model: string,
  dialect: Dialect,
  cipher: Cipher | undefined,
): Column {
  const { definition } = column;
  const codec: Codec =
    definition.encrypted === undefined
      ? dialect.codec(definition)
      : cipher!.codec(definition, { label: definition.encrypted, model, field: column.name });
  const decode = scalarDecoder(definition, codec.decode);
  const check = operandCheck(definition);
  const checkEqual = equalityCheck(definition);
  const operand = (value: unknown): unknown => codec.encode(checkedAs(model, column, check, value));
  const inSeconds =
    definition.type === "datetime" && definition.stored === "epochSeconds" && !definition.list;
  return {
    ...column,
    encode: codec.encode,
    decode: column.nullable
      ? (raw) => (raw === null ? null : decode(raw))
      : (raw) => (raw === null ? refuse("is null, and its field is not optional") : decode(raw)),
    operand: (value) => codec.encode(checkedAs(model, column, checkEqual, value)),
    bound: inSeconds ? (value, sign) => wholeBound(operand(value) as number, sign) : operand,
    rebind: (raw) => codec.encode(codec.decode(raw)),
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
