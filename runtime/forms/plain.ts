// A value's plain form is JSON that loses nothing: a bigint or a decimal is text, a datetime is
// ISO 8601, bytes are hexadecimal, an enum is its member's name and a custom scalar what it stores.
import { identity, isRecord, setOwn, type Row } from "../util/objects.js";
import { checkDepth } from "../values/check-json.js";
import { operandCheck } from "../values/check-value.js";
import { digitsKept, PADDED_INSTANT, readFrom, readingOf } from "../values/date-reading.js";
import { instantText } from "../values/datetime-codec.js";
import { parseDecimal } from "../values/decimal.js";
import { fromHex, toHex } from "../values/hex.js";
import { converterFault, expected, refuse, within } from "../values/invalid-value.js";
import { keepingOrigin } from "../values/json-origin.js";
import { parseZonedInstant } from "../values/microseconds.js";
import {
  elementOf,
  type ElementType,
  type Json,
  type Shape,
  type ValueType,
} from "../values/value-type.js";
import { perShape } from "../values/variants.js";

export type PlainRow = { [field: string]: Json };

/** Neither side is null. `read` only converts: the repository's checks come after it. */
export interface PlainCodec {
  write(value: unknown): unknown;
  read(plain: unknown, depth?: number): unknown;
}

const SAME: PlainCodec = { write: identity, read: identity };

export function plainCodec(type: ValueType): PlainCodec {
  const element = withOrigins(type, withConverter(type, elementCodec(type)));
  return type.list ? withOrigins(type, listCodec(element)) : element;
}

function withOrigins({ type }: ValueType, codec: PlainCodec): PlainCodec {
  if (type !== "json") return codec;
  return { write: keepingOrigin(codec.write), read: keepingOrigin(codec.read) };
}

function elementCodec(type: ElementType): PlainCodec {
  switch (type.type) {
    case "bigint":
      return { write: String, read: readBigint };
    case "decimal":
      return { write: identity, read: (plain) => (isExact(plain) ? String(plain) : plain) };
    case "float":
      // JSON would make null of NaN and the infinities, which no field takes back.
      return {
        write: (number) => (Number.isFinite(number) ? number : String(number)),
        read: identity,
      };
    case "datetime":
      return type.precision ? SAME : { write: writeInstant, read: readInstant };
    case "bytes":
      return { write: (bytes) => toHex(bytes as Uint8Array), read: fromHex };
    case "json": {
      if (!type.shape) return SAME;
      const document = documentCodec(type.shape);
      return type.many ? listCodec(document) : document;
    }
    default:
      return SAME;
  }
}

/** A double keeps 15 digits of whatever number was written. */
function isExact(plain: unknown): plain is number {
  return typeof plain === "number" && Number(plain.toPrecision(15)) === plain;
}

function readBigint(plain: unknown): bigint {
  if (typeof plain === "number" && Math.abs(plain) > Number.MAX_SAFE_INTEGER) {
    refuse("must be in quotes, since a number this large loses digits");
  }
  const parts = typeof plain === "object" ? undefined : parseDecimal(String(plain));
  if (!parts || parts.fraction !== "") refuse("must be a whole number");
  return BigInt(`${parts.negative ? "-" : ""}0${parts.whole}`);
}

function writeInstant(date: unknown): string {
  const reading = readingOf(date as Date);
  return instantText(date as Date, reading ? digitsKept(reading) : "");
}

function readInstant(plain: unknown): Date {
  const date = typeof plain === "string" ? parseZonedInstant(plain) : undefined;
  if (!date) refuse("must be a date and time, such as 2026-01-31T13:05:00Z");
  const showsLess = /\.\d{4}/.test(plain as string) || PADDED_INSTANT.test(plain as string);
  return showsLess ? readFrom(date, plain) : date;
}

function withConverter(type: ValueType, stored: PlainCodec): PlainCodec {
  const { scalar } = type;
  if (!scalar) return stored;
  const check = operandCheck(elementOf(type));
  return {
    write: (value) => stored.write(scalar.encode(value)),
    read(plain, depth) {
      const checked = check(stored.read(plain, depth));
      try {
        return scalar.decode(checked);
      } catch (error) {
        return refuse(converterFault(error, type));
      }
    },
  };
}

function listCodec(item: PlainCodec): PlainCodec {
  return {
    write: (items) => (items as unknown[]).map((each) => item.write(each)),
    read(plain, depth) {
      if (!Array.isArray(plain)) expected("a list", plain);
      return plain.map((each, at) => within(at, () => item.read(each, depth)));
    },
  };
}

function documentCodec(shape: () => Shape): PlainCodec {
  const codecsFor = perShape(
    shape,
    (fields) =>
      new Map(
        Object.entries(fields).map(([name, member]) => [name, plainCodec(member as ValueType)]),
      ),
  );
  function convert(document: Row, step: (codec: PlainCodec, item: unknown) => unknown): Row {
    const members = codecsFor(document);
    const converted: Row = {};
    for (const [name, item] of Object.entries(document)) {
      const codec = members.get(name) ?? SAME;
      setOwn(converted, name, item == null ? item : within(name, () => step(codec, item)));
    }
    return converted;
  }
  return {
    write: (document) => convert(document as Row, (codec, item) => codec.write(item)),
    read(plain, depth = 0) {
      if (!isRecord(plain)) expected("an object", plain);
      checkDepth(depth);
      return convert(plain, (codec, item) => codec.read(item, depth + 1));
    },
  };
}
