import { countCharacters, decimalPartsOf } from "./check-scalars.js";
import { decimalSortKey } from "./decimal.js";
import { refuse } from "./invalid-value.js";
import { checkMicroseconds } from "./microseconds.js";
import type { ValueDefinition } from "./value-type.js";

type Rule = (value: unknown) => void;

const EMAIL = /^[^\s@]+@[^\s@.]+(?:\.[^\s@.]+)+$/;

/** The rules of `@min`, `@max`, `@pattern`, `@email` and `@url`, for a value of the right type. */
export function rulesOf(definition: ValueDefinition): Rule[] {
  const { min, max, list } = definition;
  const rules: Rule[] = textRules(definition).map((rule) =>
    list ? (items) => (items as string[]).forEach(rule) : (text) => rule(text as string),
  );
  if (min !== undefined) rules.push(boundRule(definition, min, "least"));
  if (max !== undefined) rules.push(boundRule(definition, max, "most"));
  return rules;
}

function textRules({ pattern, email, url }: ValueDefinition): ((text: string) => unknown)[] {
  const rules: ((text: string) => unknown)[] = [];
  if (pattern !== undefined) {
    const expression = new RegExp(pattern, "u");
    rules.push((text) => expression.test(text) || refuse(`must match the pattern ${pattern}`));
  }
  if (email) rules.push((text) => EMAIL.test(text) || refuse("must be an email address"));
  if (url) rules.push((text) => isUrl(text) || refuse("must be a URL, such as https://a.example"));
  return rules;
}

/** Asking for a host keeps out `javascript:` and `data:`. */
function isUrl(text: string): boolean {
  if (/\s/.test(text) || !URL.canParse(text)) return false;
  const { host, protocol } = new URL(text);
  return host !== "" && protocol !== "javascript:";
}

function boundRule(type: ValueDefinition, bound: number | string, side: "least" | "most"): Rule {
  const unit = lengthUnit(type);
  const message = unit
    ? `must have at ${side} ${bound} ${unit}${Number(bound) === 1 ? "" : "s"}`
    : `must be at ${side} ${bound}`;
  const measure = unit ? lengthOf : comparableForm(type);
  const limit = unit ? Number(bound) : measure(bound);
  return (value) => {
    if (side === "least" ? measure(value) < limit : measure(value) > limit) refuse(message);
  };
}

function lengthUnit({ list, type }: ValueDefinition): string | undefined {
  if (list) return "item";
  if (type === "string") return "character";
  return type === "bytes" ? "byte" : undefined;
}

function lengthOf(value: unknown): number {
  return typeof value === "string" ? countCharacters(value) : (value as unknown[]).length;
}

function comparableForm(definition: ValueDefinition): (value: unknown) => number | bigint | string {
  switch (definition.type) {
    case "decimal":
      return (value) => decimalSortKey(decimalPartsOf(String(value)));
    case "bigint":
      return (value) => BigInt(value as bigint | string);
    case "datetime":
      if (definition.precision) return checkMicroseconds;
      return (value) => new Date(value as Date | string).getTime();
    default:
      return (value) => value as number | string;
  }
}
