import type { Refusal } from "../../contracts/capabilities.js";
import { partColumns } from "../../schema/expression-tools.js";
import type { Expression } from "../../schema/expression.js";
import type { ColumnField, Model } from "../../schema/schema.js";
import type { ValueType } from "../../schema/types.js";
import { indexedLength, KEYED_LENGTH, LONGEST_VARCHAR } from "./layout.js";

const CHARACTER = 4;
const LONGEST_KEY = 3072;
const LONGEST_ROW = 65_535;
/** Half of a 16 KB page, less its bookkeeping. */
const LONGEST_RECORD = 8126;
const RECORD_HEADER = 24;
/** What stays in the record of a value that is moved out of it. */
const POINTER = 21;

const FIXED_BYTES: Partial<Record<ValueType["kind"], number>> = {
  ...{ int: 4, long: 8, bigint: 8, float: 8, bool: 1, enum: 2 },
  ...{ datetime: 8, date: 3, time: 6, uuid: 36 * CHARACTER },
};

/** InnoDB's limits on a key and on a row. */
export function sizeRefusals(model: Model): Omit<Refusal, "model">[] {
  const { columns, key, indexes, foreignKeys } = model;
  const fieldOf = (name: string): ColumnField | undefined => columns.find((c) => c.column === name);
  const partBytes = (part: Expression): number => {
    const field = part.kind === "column" ? fieldOf(part.column) : undefined;
    if (field) return bytesOf(field, true) ?? 0;
    return part.type.kind === "string"
      ? indexedLength(part) * CHARACTER
      : (bytesOf({ type: part.type }, true) ?? 0);
  };
  const fieldsBytes = (fields: readonly ColumnField[]): number =>
    sum(fields.map((field) => bytesOf(field, true) ?? 0));
  const sizes = [
    ...(key?.fields[0] ? [[key.fields[0], fieldsBytes(key.fields)] as const] : []),
    ...foreignKeys.map(({ name, fields }) => [name, fieldsBytes(fields)] as const),
    ...indexes.map(({ name, unique, parts, where }) => {
      const bytes = sum(parts.map(({ expression }) => partBytes(expression)));
      return [name, bytes + (unique && where ? 1 : 0)] as const;
    }),
  ];
  const keyed = new Set([
    ...[...(key?.fields ?? []), ...foreignKeys.flatMap(({ fields }) => fields)].map(
      (f) => f.column,
    ),
    ...indexes.flatMap(partColumns),
  ]);
  const tooWide = firstOutsideRow(columns, keyed);
  return [
    ...sizes
      .filter(([, bytes]) => bytes > LONGEST_KEY)
      .map(([subject, bytes]) => ({
        subject,
        limit: `cannot index ${bytes} bytes together: its limit is ${LONGEST_KEY}, at ${CHARACTER} for each character`,
        remedy: `Declare shorter texts with \`string(n)\`; a plain \`string\` counts as ${KEYED_LENGTH} characters.`,
      })),
    ...(tooWide ? [tooWide] : []).map((subject) => ({
      subject,
      limit: "has no room for this field in a row",
      remedy:
        "Write `string` with `@max` for some texts, which keeps them outside the row, or split the model.",
    })),
  ];
}

function firstOutsideRow(
  columns: readonly ColumnField[],
  keyed: ReadonlySet<string | undefined>,
): ColumnField | undefined {
  const nullBytes = Math.ceil(columns.length / 8);
  let [row, record] = [nullBytes, nullBytes + RECORD_HEADER];
  return columns.find((field) => {
    const bytes = bytesOf(field, keyed.has(field.column));
    const lengthBytes = field.type.kind === "string" || field.type.kind === "uuid" ? 2 : 0;
    row += bytes === undefined ? 12 : bytes + lengthBytes;
    record += bytes === undefined || bytes > 255 ? POINTER : bytes + lengthBytes / 2;
    return row > LONGEST_ROW || record >= LONGEST_RECORD;
  });
}

/** The most that a value takes. Undefined for one that is kept outside the row. */
function bytesOf(
  { type, native, encrypted }: Pick<ColumnField, "type"> & Partial<ColumnField>,
  isKeyed: boolean,
): number | undefined {
  if (encrypted) return undefined;
  if (native?.mysql !== undefined && (type.kind === "string" || type.kind === "bytes")) {
    // Its character set may be one of a single byte.
    const length = /^(?:var)?(?:char|binary)\s*\((\d+)/i.exec(native.mysql)?.[1];
    return length === undefined ? undefined : Number(length);
  }
  switch (type.kind) {
    case "string": {
      const length = type.length ?? (isKeyed ? KEYED_LENGTH : Infinity);
      return length > LONGEST_VARCHAR && !isKeyed ? undefined : length * CHARACTER;
    }
    case "bytes":
      return isKeyed ? KEYED_LENGTH : undefined;
    case "decimal":
      return Math.ceil((type.precision * 4) / 9) + 1;
    default:
      return FIXED_BYTES[type.kind];
  }
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
