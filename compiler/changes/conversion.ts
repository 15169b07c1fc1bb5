import { isDeepStrictEqual } from "node:util";
import { elementOf } from "../schema/describe-type.js";
import type { DatetimeStorage, ListType, ValueType } from "../schema/types.js";

/** How a column holds its values. */
export interface Form<Type extends ValueType = ValueType> {
  readonly type: Type;
  readonly stored?: DatetimeStorage;
  /** The stored values of its enum. */
  readonly values?: readonly string[];
}

export type ElementForm = Form<Exclude<ValueType, ListType>>;

export interface Conversion<F extends Form = Form> {
  readonly from: F;
  readonly to: F;
  /** From one enum to another: the new stored value of each old one that has a place. */
  readonly members?: ReadonlyMap<string, string>;
}

/** A conversion as SQL over the old value, which is not null. */
export interface Converted {
  readonly value: string;
  /** Where `value` is the bare column, which the database converts as it alters it: the result. */
  readonly cast?: string;
  /** Conditions, any of which means that `value` would not equal the old one. */
  readonly unfit: readonly string[];
  /** Statements that make what `value` needs, and that remove it. */
  readonly setUp?: readonly string[];
  readonly tearDown?: readonly string[];
}

type Kind = ValueType["kind"];

const NUMBERS: readonly Kind[] = ["int", "long", "bigint", "float", "decimal", "bool"];
/** JSON text, in which SQLite keeps lists, cannot carry these through SQL exactly. */
const FIXED_IN_LISTS: readonly Kind[] = ["float", "bytes", "json"];

/** The same for every target, and in both directions. */
export function canConvert(from: ValueType, to: ValueType): boolean {
  const [a, b] = [elementOf(from).kind, elementOf(to).kind];
  if (from.kind === to.kind && a === b) return true;
  const either = (kinds: readonly Kind[]): boolean => kinds.includes(a) || kinds.includes(b);
  if ((from.kind === "list" || to.kind === "list") && either(FIXED_IN_LISTS)) return false;
  if (a === b || (isNumber(a) && isNumber(b))) return true;
  if (either(["string"])) return !either(["bytes"]);
  return either(["date"]) && either(["datetime"]);
}

export function isNumber(kind: Kind): boolean {
  return NUMBERS.includes(kind);
}

export function elementConversion({ from, to, members }: Conversion): Conversion<ElementForm> {
  return {
    from: { ...from, type: elementOf(from.type) },
    to: { ...to, type: elementOf(to.type) },
    members,
  };
}

/** The most characters that the text of a value can have, where that is known. */
export function longestText({ type, values }: ElementForm): number {
  switch (type.kind) {
    case "string":
      return type.length ?? Infinity;
    case "enum":
      return Math.max(0, ...(values ?? []).map((value) => [...value].length));
    default:
      return Infinity;
  }
}

/** The condition that `text`, made from a value of `from`, is too long for a string. */
export function tooLong(text: string, from: ElementForm, length: number | undefined): string[] {
  return length === undefined || longestText(from) <= length ? [] : [`length(${text}) > ${length}`];
}

/** Maps stored values of one enum to those of another, given as text. */
export function convertMembers(
  text: string,
  { from, members = new Map<string, string>() }: Conversion,
  quote: (text: string) => string,
): Converted {
  const removed = (from.values ?? []).filter((value) => !members.has(value));
  const branches = [...members]
    .filter(([before, after]) => before !== after)
    .map(([before, after]) => `WHEN ${quote(before)} THEN ${quote(after)}`);
  return {
    value: branches.length === 0 ? text : `CASE ${text} ${branches.join(" ")} ELSE ${text} END`,
    unfit: removed.length === 0 ? [] : [`${text} IN (${removed.map(quote).join(", ")})`],
  };
}

/** For what SQL cannot convert, such as ciphertext: every old value is a new one as it stands. */
export function staysReadable(conversion: Conversion): boolean {
  if ((conversion.from.type.kind === "list") !== (conversion.to.type.kind === "list")) return false;
  const { from, to, members } = elementConversion(conversion);
  if (members) return (from.values ?? []).every((value) => members.get(value) === value);
  if (from.type.kind === "string" && to.type.kind === "string") {
    return longestText(from) <= longestText(to);
  }
  if (from.type.kind === "int" && to.type.kind === "long") return true;
  if (from.type.kind === "json") return to.type.kind === "json";
  return isDeepStrictEqual(from.type, to.type) && from.stored === to.stored;
}
