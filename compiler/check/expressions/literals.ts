import { spellName, spellString, type ast } from "../../../grammar/index.js";
import {
  checkDate,
  checkDatetime,
  checkString,
  checkTime,
  checkUuid,
  formatDecimal,
  InvalidValue,
  parseDecimal,
  parseInstant,
  refuse,
  checkMicroseconds,
  finerDigits,
  microsecondText,
} from "../../../runtime/for-compiler.js";
import { suggest } from "../../diagnostics/index.js";
import { isMicroseconds } from "../../schema/describe-type.js";
import { BIGINT_MAX, INT_MAX, isNumeric } from "../../schema/expression-numbers.js";
import { constantOf } from "../../schema/expression-tools.js";
import type { EnumType, ListType, ValueType } from "../../schema/types.js";
import type { ConstantExpression } from "../../schema/expression.js";
import { allPresent } from "../../util/collections.js";
import { convertConstant } from "./convert.js";
import { fail, locationOf, placed, type Context, type Place, type Value } from "./context.js";
import { FLOAT, INT, LONG } from "./types.js";

const MOST_DIGITS = 200;

/** The types whose constants are written as strings, each with its one spelling. */
const READERS: Partial<Record<ValueType["kind"], (text: string) => string>> = {
  date: (text) => checkDate(text.replace(/(?<=^\d{4}-(?:\d\d?-)?)\d(?=-|$)/g, "0$&")),
  time: checkTime,
  uuid: checkUuid,
  datetime: (text) => checkDatetime(parseInstant(text)).toISOString(),
  bytes: (text) =>
    /^(?:[0-9a-f]{2})*$/i.test(text) ? text.toLowerCase() : refuse("must be bytes in hexadecimal"),
  json(text) {
    try {
      return JSON.stringify(JSON.parse(text) ?? refuse("is null"));
    } catch {
      return refuse("must be a JSON value other than null");
    }
  },
};

function readMicroseconds(text: string): string {
  return checkMicroseconds(microsecondText(parseInstant(text), finerDigits(text)));
}

/** A point makes a decimal, and an exponent a float. */
export function checkNumber(text: string, place: Place, context: Context): Value | undefined {
  const parts = parseDecimal(text);
  if (!parts || text.length > MOST_DIGITS) {
    if (Number.isFinite(Number(text))) return constantOf(Number(text) + 0, FLOAT);
    return fail(context, place, "invalid-literal", { problem: "This number is too large" });
  }
  const scale = text.split(".")[1]?.length ?? 0;
  const canonical = formatDecimal(parts, scale);
  const size = BigInt(`0${parts.whole}`);
  if (text.includes(".") || size > BIGINT_MAX) {
    const precision = Math.max(parts.whole.length + scale, 1);
    return constantOf(canonical, { kind: "decimal", precision, scale });
  }
  if (size > Number.MAX_SAFE_INTEGER) return constantOf(canonical, { kind: "bigint" });
  return constantOf(Number(canonical), size > INT_MAX ? LONG : INT);
}

export function isWrittenAsText(type: ValueType): boolean {
  return type.kind === "enum" || type.kind in READERS;
}

/** A string constant as a value of `type`: text, or a type that `isWrittenAsText`. */
export function readText(
  text: string,
  type: ValueType,
  place: Place,
  context: Context,
): Value | undefined {
  if (type.kind === "enum") return readMember(text, type, place, context, spellString);
  if (type.kind === "list") return readList(text, type, place, context);
  if (type.kind === "json" && type.nested) {
    // Only the empty array is known to be of that type.
    if ("item" in type.nested && text.trim() === (type.nested.asList ? "{}" : "[]"))
      return constantOf("[]", type);
    return readText(text, { kind: "json" }, place, context);
  }
  if (type.kind === "json" && type.shape) {
    const problem = `A \`${type.shape}\` document cannot be written as text; pass it as a parameter`;
    return fail(context, place, "invalid-literal", { problem });
  }
  try {
    const read = isMicroseconds(type) ? readMicroseconds : (READERS[type.kind] ?? checkString);
    return placed(constantOf(read(checkString(text)), type), place, context);
  } catch (error) {
    if (!(error instanceof InvalidValue)) throw error;
    return fail(context, place, "invalid-literal", { problem: `This text ${error.message}` });
  }
}

/** PostgreSQL's `'{a,b}'`, where no item needs quotes. */
function readList(text: string, type: ListType, place: Place, context: Context): Value | undefined {
  const inner = /^\{([^{}"\\]*)\}$/.exec(text)?.[1]?.trim();
  const texts = inner ? inner.split(",").map((item) => item.trim()) : [];
  const { element } = type;
  const isWrong = (item: string): boolean =>
    /^(null)?$/i.test(item) || (isNumeric(element) && !/^-?\d{1,9}$/.test(item));
  if (inner === undefined || texts.some(isWrong) || (texts.length > 0 && element.kind === "bool"))
    return fail(context, place, "invalid-literal", { problem: "Write this list as `[a, b]`" });
  const items = allPresent(
    texts.map((item) =>
      isNumeric(element)
        ? convertConstant(checkNumber(item, place, context)!, element)
        : (readText(item, element, place, context) as ConstantExpression | undefined)?.value,
    ),
  );
  return items && placed(constantOf(items, type), place, context);
}

export function memberNames(type: ValueType | undefined, context: Context): string[] {
  if (type?.kind !== "enum") return [];
  return context.enums.get(type.name)?.members.map(({ name }) => name) ?? [];
}

export function readMember(
  name: string,
  type: EnumType,
  place: Place,
  context: Context,
  spell = spellName,
): Value | undefined {
  const members = context.enums.get(type.name)?.members ?? [];
  // SQL that was written for the database has the stored value, and in a string.
  const isStored = ({ value }: (typeof members)[0]): boolean =>
    value === name && spell === spellString && context.site !== undefined;
  const member = members.find((each) => each.name === name) ?? members.find(isStored);
  if (member) {
    context.onReference(locationOf(place, context), member);
    return placed(constantOf(member.name, type), place, context);
  }
  const meant =
    members.find(({ value }) => value === name)?.name ?? suggest(name, memberNames(type, context));
  const problem = `\`${type.name}\` has no member called \`${name}\``;
  return fail(
    context,
    place,
    "invalid-literal",
    { problem },
    { suggestion: meant && spell(meant) },
  );
}

/** `Rarity.epic`. */
export function readQualifiedMember(
  enumName: ast.Name,
  member: ast.Name,
  context: Context,
): Value | undefined {
  context.onReference(locationOf(enumName, context), context.enums.get(enumName.text)!);
  return readMember(member.text, { kind: "enum", name: enumName.text }, member, context);
}
