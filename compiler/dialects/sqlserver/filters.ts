// The filter of an index can only compare stored columns with constants, joined by AND.
import type { Enums } from "../../contracts/target-sql.js";
import { condition, constantOf } from "../../schema/expression-tools.js";
import type { ColumnExpression, Expression, Operator } from "../../schema/expression.js";
import type { Index } from "../../snapshot/index.js";
import { and, commas, infix, verbatim, type Sql } from "../shared/sql/fragment.js";
import { constantValue } from "../shared/sql/portable.js";
import { sqlserverSql } from "./sql/index.js";
import { isOneToken, quoteName } from "./sql/literals.js";

/** Gives the expression of a computed column. */
export type Formulas = (column: string) => Expression | undefined;

type Opposites = Partial<Record<Operator, Operator>>;

const MIRRORED: Opposites = { "=": "=", "<>": "<>", "<": ">", "<=": ">=", ">": "<", ">=": "<=" };
const NEGATED: Opposites = { "=": "<>", "<>": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<" };

/** The index's condition as terms that a filter can have. Undefined where it cannot be one. */
export function whereTerms({ where }: Index, formulas: Formulas): Expression[] | undefined {
  return where ? termsOf(where, true, formulas) : [];
}

/**
 * A unique index takes nulls for equal, so rows that have one are filtered out. Undefined where
 * a part can be null although all its columns have values.
 */
export function knownTerms({ parts }: Index, formulas: Formulas): Expression[] | undefined {
  const columns = all(parts.map(({ expression }) => nullSources(expression, formulas)));
  return columns?.map((column) => condition("not", condition("isNull", column)));
}

function all<T>(lists: readonly (readonly T[] | undefined)[]): T[] | undefined {
  return lists.includes(undefined) ? undefined : lists.flatMap((list) => list!);
}

function termsOf(node: Expression, holds: boolean, formulas: Formulas): Expression[] | undefined {
  const isStored = (each: Expression | undefined): each is ColumnExpression =>
    each?.kind === "column" && !formulas(each.column);
  if (isStored(node)) return [condition("=", node, constantOf(holds, node.type))];
  if (node.kind === "call" && node.name === "sql") return [node];
  if (node.kind !== "operation") return undefined;

  const { operator, operands } = node;
  const [first, ...others] = operands as [Expression, ...Expression[]];
  if (operator === "not") return termsOf(first, !holds, formulas);
  if (operator === (holds ? "and" : "or")) {
    return all(operands.map((operand) => termsOf(operand, holds, formulas)));
  }
  if (MIRRORED[operator] && first.kind === "constant" && isStored(others[0])) {
    return termsOf(condition(MIRRORED[operator], others[0], first), holds, formulas);
  }
  if (!isStored(first) || !others.every(isPlainConstant)) return undefined;
  if (operator === "isNull") return [holds ? node : condition("not", node)];
  if (operator === "in") return holds ? [node] : others.map((each) => condition("<>", first, each));
  const hasOwnOrder = first.type.kind === "enum" || first.type.kind === "uuid";
  if (!NEGATED[operator] || (hasOwnOrder && operator !== "=" && operator !== "<>"))
    return undefined;
  return [holds ? node : condition(NEGATED[operator], ...operands)];
}

function isPlainConstant(node: Expression): boolean {
  const value = constantValue(node);
  return value !== undefined && isOneToken(value);
}

/** The columns of which a null, and nothing else, makes the value null. */
function nullSources(node: Expression, formulas: Formulas): ColumnExpression[] | undefined {
  if (!node.nullable) return [];
  const inAll = (operands: readonly Expression[]): ColumnExpression[] | undefined =>
    all(operands.map((operand) => nullSources(operand, formulas)));
  switch (node.kind) {
    case "column": {
      const formula = formulas(node.column);
      return formula ? nullSources(formula, formulas) : [node];
    }
    case "operation": {
      const divides = node.operator === "/" || node.operator === "%";
      const isOpen = ["and", "or", "in"].includes(node.operator);
      const mayBeZero = divides && !Number(constantValue(node.operands[1]));
      return isOpen || mayBeZero ? undefined : inAll(node.operands);
    }
    case "call":
      return /^(coalesce|sqrt|json_.*)$/.test(node.name) ? undefined : inAll(node.operands);
    case "cast":
      return node.operand.type.kind === "string" && node.type.kind !== "string"
        ? undefined
        : inAll([node.operand]);
    default:
      return undefined;
  }
}

/** For a condition made of the terms above. */
export function printFilter(where: Expression, enums: Enums): string {
  const isAnd = where.kind === "operation" && where.operator === "and";
  const terms = (isAnd ? where.operands : [where]).map((term) => printTerm(term, enums));
  return and(...new Map(terms.map((term) => [term.text, term])).values()).text;
}

function printTerm(term: Expression, enums: Enums, test = "IS"): Sql {
  if (term.kind !== "operation") return verbatim(sqlserverSql.expression(term, enums));
  const [first, ...others] = term.operands as [ColumnExpression, ...Expression[]];
  if (term.operator === "not") return printTerm(first, enums, "IS NOT");
  const name = quoteName(first.column);
  if (term.operator === "isNull") return infix(name, test, "NULL");
  const values = others.flatMap((each) =>
    each.kind === "constant"
      ? sqlserverSql.constant(each.value, each.type, enums, first.stored)
      : [],
  );
  return term.operator === "in"
    ? infix(name, "IN", `(${commas(values)})`)
    : infix(name, term.operator, values[0]!);
}
