import { Unsupported } from "../../../contracts/target-sql.js";

export { quoteText } from "../../../../runtime/for-compiler.js";

/** A piece of SQL that knows how tightly it binds, so that it gets only the parentheses it needs. */
export interface Sql {
  readonly text: string;
  readonly binding: number;
}

/** A plain string or number is SQL that never needs parentheses. */
export type Part = Sql | string | number | bigint;

/** A dialect may repeat an operand, so that the text grows by a factor with each level. */
const LONGEST_SQL = 4_000_000;

const OR = 1;
const AND = 2;
const NOT = 3;
const COMPARISON = 4;
/** Databases disagree on how these rank against arithmetic, so they take only atoms. */
const OTHER = 5;
const SUM = 6;
const PRODUCT = 7;
const SIGN = 8;
const ATOM = 9;

const BINDINGS: Readonly<Record<string, number>> = {
  OR,
  AND,
  "||": OTHER,
  "->": OTHER,
  "->>": OTHER,
  "#>>": OTHER,
  "~": OTHER,
  COLLATE: OTHER,
  "AT TIME ZONE": OTHER,
  "+": SUM,
  "-": SUM,
  "*": PRODUCT,
  "/": PRODUCT,
  DIV: PRODUCT,
  "%": PRODUCT,
};

export function sql(part: Part): Sql {
  const text = typeof part === "object" ? part.text : String(part);
  if (text.length > LONGEST_SQL) {
    throw new Unsupported("an expression whose SQL is longer than 4 million characters", {});
  }
  if (typeof part === "object") return part;
  return { text, binding: text.startsWith("-") ? SIGN : ATOM };
}

/** SQL written by hand, which may bind as loosely as anything. */
export function verbatim(text: string): Sql {
  return { text, binding: 0 };
}

export function textOf(part: Part): string {
  return sql(part).text;
}

function atLeast(binding: number, part: Part): string {
  const fragment = sql(part);
  return fragment.binding >= binding ? fragment.text : `(${fragment.text})`;
}

export function atom(part: Part): string {
  return atLeast(ATOM, part);
}

export function commas(parts: readonly Part[]): string {
  return parts.map(textOf).join(", ");
}

export function call(name: string, ...operands: Part[]): Sql {
  return sql(`${name}(${commas(operands)})`);
}

export function castTo(type: string, value: Part): Sql {
  return sql(`CAST(${textOf(value)} AS ${type})`);
}

/** An operator that is not listed above compares. */
export function infix(left: Part, operator: string, right: Part): Sql {
  const binding = BINDINGS[operator] ?? COMPARISON;
  if (binding === OTHER) return { text: `${atom(left)} ${operator} ${atom(right)}`, binding };
  const leftText = atLeast(binding === COMPARISON ? OTHER : binding, left);
  const rightText = atLeast(binding <= AND ? binding : binding + 1, right);
  return { text: `${leftText} ${operator} ${rightText}`, binding };
}

export function and(...parts: Part[]): Sql {
  return parts.map(sql).reduce((left, right) => infix(left, "AND", right));
}

export function or(...parts: Part[]): Sql {
  return parts.map(sql).reduce((left, right) => infix(left, "OR", right));
}

export function concatenate(...parts: Part[]): Sql {
  return { text: parts.map(atom).join(" || "), binding: OTHER };
}

export function not(operand: Part): Sql {
  return { text: `NOT ${atom(operand)}`, binding: NOT };
}

export function negate(operand: Part): Sql {
  return { text: `-${atom(operand)}`, binding: SIGN };
}

export function caseWhen(branches: readonly (readonly [Part, Part])[], otherwise?: Part): Sql {
  return sql(`CASE ${caseArms(branches, otherwise)}`);
}

export function caseOf(subject: Part, branches: readonly (readonly [Part, Part])[]): Sql {
  return sql(`CASE ${textOf(subject)} ${caseArms(branches)}`);
}

function caseArms(branches: readonly (readonly [Part, Part])[], otherwise?: Part): string {
  const arms = branches.map(([when, then]) => `WHEN ${textOf(when)} THEN ${textOf(then)}`);
  if (otherwise !== undefined) arms.push(`ELSE ${textOf(otherwise)}`);
  return `${arms.join(" ")} END`;
}
