// SQLite holds any value in any column, so nearly every type has stored values that read as others.
import { spellType } from "../../definitions/column-types.js";
import { sql, type Sql } from "../../sql-text/fragment.js";
import { decimalLoss, floatLoss, type Codec, type Lookalikes } from "../../values/codec.js";
import { finerDigits, paddedInstant, readFrom } from "../../values/date-reading.js";
import { sortsAlike } from "../../values/datetime-codec.js";
import type { DatetimeType, ElementType } from "../../values/value-type.js";
import { jsonNull } from "../shared/json-null.js";

/** What the driver puts for bytes that are not UTF-8. */
const REPLACEMENT = "\uFFFD";
const NUMERAL = /^-?(\d|Infinity)/;

/** `codec` is the type's own. */
export function sqliteLookalikes(type: ElementType, codec: Codec): Lookalikes | undefined {
  const readsAs = (stored: Sql, given: Sql): Sql =>
    sql`dsm_reads_as(${stored}, ${given}, ${sql.lit(spellType(type))})`;
  const unless = (usual: string) => (stored: Sql, given: Sql) =>
    sql`(typeof(${stored}) <> ${sql.lit(usual)} and ${readsAs(stored, given)})`;
  const strays = (raw: unknown): boolean => !isSameValue(codec.encode(codec.decode(raw)), raw);
  switch (type.type) {
    case "long":
      return { lossOf: () => undefined, readsAs: unless("integer") };
    case "float":
      return {
        lossOf: floatLoss,
        isRespelt: (raw) => type.numbers === "apart" && typeof raw === "bigint",
        // Where a column has no affinity, 5 and 5.0 are both kept, and so are 0 and -0.
        readsAs: (stored, given) => sql`(${stored} = ${given} or ${unless("real")(stored, given)})`,
      };
    case "bool":
      return {
        lossOf: (raw) => (strays(raw) ? "is neither 0 nor 1" : undefined),
        existFor: (parameter) => parameter === 1,
        readsAs: (stored, given) =>
          sql`(${given} = 1 and ${stored} <> 0 and typeof(${stored}) in ('integer', 'real'))`,
      };
    case "decimal":
      return { lossOf: (raw) => decimalLoss(raw, type.scale), strays, readsAs };
    case "time":
      return { lossOf: () => undefined, strays, isRespelt: strays, readsAs };
    case "uuid":
      return {
        lossOf: (raw) => (raw === String(raw).toLowerCase() ? undefined : "is not in lower case"),
        readsAs: (stored, given) => sql`lower(${stored}) = ${given}`,
      };
    case "datetime":
      return instantLookalikes(type, codec, readsAs);
    case "json":
      return jsonNull(type, (stored, given) => sql`${stored} = 'null' and ${given} is null`);
    default:
      return undefined;
  }
}

export function isSameValue(a: unknown, b: unknown): boolean {
  const isNumber = (value: unknown): boolean => ["number", "bigint"].includes(typeof value);
  return a === b || (isNumber(a) && isNumber(b) && Number(a) === Number(b));
}

const hasReplacement = (text: unknown): boolean =>
  typeof text === "string" && text.includes(REPLACEMENT);
const mayBeIn = (raw: unknown): boolean => typeof raw !== "string" || hasReplacement(raw);

export const textLookalikes: Lookalikes = {
  lossOf: () => undefined,
  strays: mayBeIn,
  existFor: (text) => NUMERAL.test(text as string) || mayBeIn(text),
  misleads: hasReplacement,
  readsAs: (stored, given) =>
    sql`((typeof(${stored}) <> 'text' or instr(${given}, char(65533))) and typeof(${stored}) <> 'blob' and dsm_text(${stored}) = ${given})`,
  range(text) {
    const number = Number(text);
    const slack = Math.abs(number) * Number.EPSILON;
    return Number.isFinite(number) ? [number - slack, number + slack] : undefined;
  },
  unseen: {
    loss: "is a number, or is not UTF-8",
    mayBeIn,
    // A number is no loss where its column turns the text into that number again.
    isIn: (stored) => sql`${stored} <> dsm_text(${stored}) collate binary`,
  },
};

/** With the digits that a Date does not show, and no other trace of its spelling. */
export function asFromFile(value: unknown, raw: unknown): unknown {
  return value instanceof Date
    ? readFrom(new Date(value.getTime()), (raw && paddedInstant(value)) ?? raw)
    : value;
}

function instantLookalikes(
  { precision }: DatetimeType,
  { encode, decode }: Codec,
  readsAs: Lookalikes["readsAs"],
): Lookalikes {
  let areScattered = false;
  return {
    lossOf(raw) {
      if (precision && finerDigits(raw).length > 3) return "is finer than a microsecond";
      const isCut = typeof raw === "number" && !Number.isInteger(raw);
      return isCut ? "has a fraction, where its field counts whole units" : undefined;
    },
    strays(raw) {
      const value = decode(raw);
      const usual = encode(value instanceof Date ? new Date(value.getTime()) : value);
      areScattered ||= !sortsAlike(raw, usual);
      return !isSameValue(usual, raw);
    },
    isRespelt: (raw) => !isSameValue(encode(asFromFile(decode(raw), raw)), raw),
    readsAs,
    range(parameter) {
      if (areScattered) return undefined;
      if (typeof parameter !== "string") return [Number(parameter) - 1, Number(parameter) + 1];
      return [parameter.slice(0, 19), `${parameter.slice(0, 19)}~`];
    },
  };
}
