// A list as one parameter would have to go through JSON_TABLE, which an UPDATE or a DELETE reads
// once for each row of its table. So a plan marks the list's place, and each call spells it out.

import type { Dialect } from "../../contracts/dialect.js";
import { QueryError } from "../../errors.js";
import { sql, type Sql } from "../../sql-text/fragment.js";
import { toHex } from "../../values/hex.js";
import type { ValueType } from "../../values/value-type.js";
import { bitsLiteral, mayBeBits, mayBeWideBits, type Spelt } from "./bits.js";
import { LIST_MARK } from "./list-mark.js";

export const MOST_PARAMETERS = 65535;

/** The values of a longer list are written into the statement. */
const LONGEST_BOUND = 1024;

const DOUBLE_DIGITS = 15;

/** Before `row = (list)`, it says that this comparison is to be repeated for each row of the list. */
const CHAIN_MARK = "/* dsm_chain */";

export class PackedList {
  /** Row by row. */
  readonly values: readonly unknown[];
  readonly types: readonly ValueType[];
  readonly isChain: boolean;

  constructor(values: readonly unknown[], types: readonly ValueType[], isChain = false) {
    this.isChain = isChain;
    this.values = values;
    this.types = types;
  }

  toJSON(): readonly unknown[] {
    return this.values;
  }
}

export function listAt(packed: Sql): Sql {
  return sql`(${sql.raw(LIST_MARK)}${packed})`;
}

function isText({ type }: ValueType): boolean {
  return type === "string" || type === "enum" || type === "uuid";
}

export const packTuples: Dialect["packTuples"] = (tuples, columns) => {
  const values = tuples.flat();
  const list = new PackedList(values, columns);
  if (!columns.some((type) => isText(type) || type.type === "bytes")) return [list];
  const isAscii = values.every((value) => typeof value !== "string" || /^\p{ASCII}*$/u.test(value));
  return [
    list,
    Number(isAscii),
    new PackedList(values, columns, true),
    Number(!values.some(mayBeWideBits)),
  ];
};

/**
 * MariaDB compares the texts in a list of rows without converting them to their columns' character
 * sets. And it compares a BIT there as a double. Where either would change the answer, it is given
 * a slower chain of equalities instead.
 */
export const inTuples: Dialect["inTuples"] = (values, packed, _table, columns) => {
  const [list, isAscii, chain, fitsDouble] = packed;
  const row = sql`(${sql.join(values)})`;
  const listed = sql`${row} in ${listAt(list as Sql)}`;
  if (!chain) return listed;
  const suits = sql.join(
    [
      sql`${fitsDouble}`,
      ...values
        .filter((_, at) => isText(columns[at] as ValueType))
        .map(
          (value) =>
            sql`(charset(${value}) like 'utf8%' or ${isAscii} and charset(${value}) not in ('ucs2', 'utf16', 'utf16le', 'utf32'))`,
        ),
    ],
    sql` and `,
  );
  const chained = sql`${sql.raw(CHAIN_MARK)}${row} = ${listAt(chain)}`;
  return sql`(${suits} and ${listed} or not (${suits}) and (${chained}))`;
};

export function spellLists(text: string, parameters: readonly unknown[]): Spelt {
  const lists = parameters.filter((each) => each instanceof PackedList);
  if (lists.length === 0) return { sql: text, values: parameters, once: false };
  const pieces = text.split(`${LIST_MARK}?`);
  if (pieces.length !== lists.length + 1) {
    throw new QueryError(`A statement with a list of values cannot hold the text ${LIST_MARK}?.`);
  }
  const values: unknown[] = [];
  let room = MOST_PARAMETERS - parameters.length;
  let spelt = pieces[0] as string;
  let once = false;
  let position = 0;
  for (const parameter of parameters) {
    if (!(parameter instanceof PackedList)) {
      values.push(parameter);
      continue;
    }
    const { types } = parameter;
    const hasRoom = parameter.values.length <= LONGEST_BOUND && room >= 2 * LONGEST_BOUND;
    const bound = hasRoom && !hasLongDecimal(parameter);
    const items = bound ? padded(parameter) : parameter.values;
    if (bound) room -= items.length;
    if (bound) values.push(...items);
    else once = true;
    const texts = items.map((item, at) => (bound ? "?" : literal(item, types[at % types.length])));
    const rows = inRows(texts, types.length);
    const before = pieces[position] as string;
    spelt += parameter.isChain
      ? rows.join(`) or ${before.slice(before.lastIndexOf(CHAIN_MARK) + CHAIN_MARK.length)}`)
      : types.length === 1
        ? rows.join()
        : `(${rows.join("),(")})`;
    spelt += pieces[++position];
  }
  return { sql: spelt, values, once };
}

/** As a parameter it is a text, which a list compares with a DECIMAL as a double. */
function hasLongDecimal({ values, types }: PackedList): boolean {
  const isLong = (value: unknown, at: number): boolean =>
    types[at % types.length]?.type === "decimal" &&
    String(value)
      .replace(/\D/g, "")
      .replace(/^0+|0+$/g, "").length > DOUBLE_DIGITS;
  return types.some(mayBeLong) && values.some(isLong);
}

function mayBeLong(type: ValueType): boolean {
  return type.type === "decimal" && type.precision > DOUBLE_DIGITS;
}

/** Repeats the first row up to a power of two, which keeps the prepared statements few. */
function padded({ values, types: { length: width } }: PackedList): unknown[] {
  const length = width * 2 ** Math.ceil(Math.log2(values.length / width));
  return Array.from({ length }, (_, at) => values[at < values.length ? at : at % width]);
}

function inRows(items: readonly string[], width: number): readonly string[] {
  if (width === 1) return items;
  const rows: string[] = [];
  for (let at = 0; at < items.length; at += width) {
    rows.push(items.slice(at, at + width).join());
  }
  return rows;
}

function literal(value: unknown, type: ValueType | undefined): string {
  if (mayBeBits(value)) return bitsLiteral(value);
  if (value instanceof Uint8Array) return `x'${toHex(value)}'`;
  if (typeof value === "number" && type?.type === "float") return value.toExponential();
  if (typeof value !== "string") return String(value);
  // MySQL compares a DECIMAL with a text as two doubles.
  if (type?.type === "decimal" && /^-?\d+(\.\d+)?$/.test(value)) return value;
  return quoteText(value);
}

/** Every session has backslash escapes on, and UTF-8 as its character set. */
export function quoteText(text: string): string {
  return `'${text.replace(/['\\]/g, "$&$&")}'`;
}
