// Between what SQLite holds in a column and its text in a file. Neither side is ever null.
import { writeCheck } from "../../values/check-value.js";
import { decodeBigint } from "../../values/codec.js";
import { parseInstant } from "../../values/datetime.js";
import { fromHex, toHex } from "../../values/hex.js";
import { InvalidValue, refuse, within } from "../../values/invalid-value.js";
import { jsonForm } from "../../values/json-form.js";
import type { ValueType } from "../../values/value-type.js";
import { sqliteCodec } from "../sqlite/codecs.js";
import { JsonSyntaxError, parseJson, type JsonNode } from "./parse-json.js";
import { compactJson, prettyJson } from "./print-json.js";

export type Stored = string | number | bigint | Uint8Array;

export interface Cell {
  /** Throws `InvalidValue` where the JSON does not fit the type. */
  read(node: JsonNode): Stored;
  /** Gives nothing where reading the text back would not give the same value. */
  write(stored: Stored): string | undefined;
}

/** Raw SQL can put any value in any column. Such a value is written as `{ "$text": "…" }`. */
const VERBATIM = new Map<string, (text: string) => Stored>([
  ["$text", (text) => text],
  ["$integer", decodeBigint],
  ["$real", (text) => (Number.isNaN(Number(text)) ? refuse("is not a number") : Number(text))],
  ["$blob", (text) => Buffer.from(fromHex(text))],
]);

export function readCell(cell: Cell, node: JsonNode): Stored {
  return verbatimReader(node)?.() ?? cell.read(node);
}

export function writeCell(cell: Cell, stored: Stored): string {
  const text = cell.write(stored);
  if (text !== undefined) return text;
  if (typeof stored === "object") return `{ "$blob": "${toHex(stored)}" }`;
  if (typeof stored === "string") return `{ "$text": ${JSON.stringify(stored)} }`;
  return `{ "${typeof stored === "bigint" ? "$integer" : "$real"}": "${stored}" }`;
}

export function cellOf(type: ValueType): Cell {
  return type.type === "json" ? documentCell : typedCell(type);
}

function verbatimReader(node: JsonNode): (() => Stored) | undefined {
  if (node.kind !== "object" || node.members.size !== 1) return undefined;
  for (const [name, { value }] of node.members) {
    const read = VERBATIM.get(name);
    if (read && value.kind === "string") return () => read(value.value);
  }
  return undefined;
}

const documentCell: Cell = {
  read: compactJson,
  write: (stored) =>
    unlessInvalid(() => {
      const node = parseJson(String(stored));
      const isExact = node.kind !== "null" && !verbatimReader(node) && compactJson(node) === stored;
      return isExact ? prettyJson(node) : undefined;
    }),
};

function typedCell(type: ValueType): Cell {
  const { encode, decode } = sqliteCodec(type);
  const json = jsonForm(type);
  const check = writeCheck(type);
  const isWhole = !["float", "decimal"].includes(type.type);
  const store = (value: unknown): Stored => {
    const stored = encode(value) as Stored;
    // The driver binds every number as a REAL.
    return isWhole && typeof stored === "number" ? BigInt(stored) : stored;
  };
  return {
    read: (node) => store(check(valueOf(node, type))),
    write: (stored) =>
      unlessInvalid(() => {
        const value = check(decode(stored));
        if (!isSame(store(value), stored)) return undefined;
        // Past 2^53 it is text, since many tools would round a number.
        if (typeof value === "bigint" && Number.isSafeInteger(Number(value))) return String(value);
        const text = JSON.stringify(json.encode(value));
        return type.list ? prettyJson(parseJson(text)) : text;
      }),
  };
}

/** The value as a program would give it. What is of the wrong kind is left for the check. */
function valueOf(node: JsonNode, type: ValueType): unknown {
  switch (node.kind) {
    case "array":
      return node.items.map((item, index) => within(index, () => valueOf(item, type)));
    case "string":
      if (type.type === "datetime" && !type.precision) return parseInstant(node.value);
      if (type.type === "bytes") return fromHex(node.value);
      return type.type === "bigint" ? decodeBigint(node.value) : node.value;
    case "number":
      if (type.type === "decimal") return node.text;
      // Some tools write every number with a point.
      return type.type === "bigint"
        ? decodeBigint(node.text.replace(/\.0+$/, ""))
        : Number(node.text);
    default:
      return JSON.parse(compactJson(node));
  }
}

function isSame(a: Stored, b: Stored): boolean {
  if (typeof a === "object" || typeof b === "object") {
    return typeof a === "object" && typeof b === "object" && Buffer.compare(a, b) === 0;
  }
  // A decimal column keeps a whole number as an integer.
  return typeof a === "number" && typeof b === "bigint" ? String(a) === String(b) : a === b;
}

function unlessInvalid(write: () => string | undefined): string | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof InvalidValue || error instanceof JsonSyntaxError) return undefined;
    throw error;
  }
}
