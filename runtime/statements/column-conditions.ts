import { checkedAs, type Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { Reader } from "../session/operation.js";
import { sql } from "../sql-text/fragment.js";
import { isPlainObject } from "../util/objects.js";
import { checkLength, checkString } from "../values/check-scalars.js";
import { kindOf, refuse } from "../values/invalid-value.js";
import { comparisonAdvice } from "./arguments.js";
import { allOf, anyOf, idOf, isNull, NEVER, type Condition, type Term } from "./condition.js";
import { refuseMisleading, vettedSlot } from "./doubtful-keys.js";
import { operatorName, operatorNode, type OperatorNode } from "./operators.js";
import { slot, type Bindings } from "./plan.js";

/** Escaped and in UTF-8, it stays within SQLite's 50,000 bytes for a pattern. */
const LONGEST_PATTERN = 10_000;

/** What every character set holds, and LIKE takes as it is. */
const PLAIN_START = /^[a-z\d @.,:/+-]*/i;
/** The same without what is also the lower case of a letter past ASCII: K of the kelvin, and İ. */
const CASELESS_START = /^(?:[a-hjl-z\d @.,:/+-]|i(?=[a-z\d @.]))*/i;

type NodeOf<Kind> = OperatorNode & { readonly kind: Kind };

export function equals(
  model: Model,
  column: Column,
  value: unknown,
  bindings: Bindings,
): Condition {
  if (value === null) return isNull(column);
  if (!column.definition.scalar && isPlainObject(value) && !operatorNode(value)) {
    throw model.invalid(column.path, `cannot be filtered by an object. ${comparisonAdvice(value)}`);
  }
  const parameter = column.operand(value);
  const spellings = model.dialect.spellings?.(parameter, column.definition);
  if (spellings) {
    const from = compares(model, column, ">=", spellings[0], bindings);
    return allOf([from, compares(model, column, "<=", spellings.at(-1), bindings)]);
  }
  const condition = equalsParameter(column, parameter, bindings);
  const vetted = vettedSlot(model, column, bindings.values.length - 1, parameter);
  if (vetted) {
    return {
      shape: `${condition.shape}?`,
      needs: column,
      twoValued: !column.nullable,
      build: (place) => sql`${place.column(column)} = ${vetted}`,
    };
  }
  const { typed } = model.dialect;
  if (!typed || !column.definition.list) return condition;
  const list = typed(slot(bindings.values.length - 1), column.definition);
  return { ...condition, build: (place) => sql`${place.column(column)} = ${list}` };
}

export function equalsParameter(column: Term, parameter: unknown, bindings: Bindings): Condition {
  const index = bindings.add(parameter);
  return {
    shape: `${idOf(column)}=${index}`,
    equalities: column.derived ? undefined : [{ column, parameter }],
    needs: column,
    twoValued: !column.nullable,
    build: (place) => sql`${place.column(column)} = ${slot(index, column)}`,
  };
}

/** `doubted` are those of the parameters that may have been read from other values. */
export function amongParameters(
  model: Model,
  column: Column,
  parameters: readonly unknown[],
  bindings: Bindings,
  doubted?: readonly unknown[],
): Condition {
  if (parameters.length === 0) return NEVER;
  const { dialect } = model;
  const index = bindings.add(dialect.packList(parameters, column.definition));
  // The plan holds these values, so no other call can share it.
  if (doubted) bindings.cacheable = false;
  const vet = doubted && ((reader: Reader) => refuseMisleading(reader, model, column, doubted));
  return {
    shape: `${idOf(column)}in${index}`,
    needs: column,
    twoValued: !column.nullable,
    build: (place) =>
      dialect.inList(place.column(column), slot(index, column, vet), column.definition),
  };
}

export function among(
  model: Model,
  column: Column,
  values: readonly unknown[],
  bindings: Bindings,
): Condition {
  const { list, type } = column.definition;
  if (list) {
    return anyOf(values.map((value) => equals(model, column, value, bindings)));
  }
  const parameters = values.filter((value) => value !== null).map(column.operand);
  const misleads = column.lookalikes?.misleads;
  const doubted = misleads && parameters.some(misleads) ? parameters.filter(misleads) : undefined;
  const { spellings } = model.dialect;
  const sought =
    spellings && (type === "datetime" || type === "time")
      ? parameters.flatMap((parameter) => spellings(parameter, column.definition) ?? [parameter])
      : parameters;
  const listed = amongParameters(model, column, sought, bindings, doubted);
  return parameters.length < values.length ? anyOf([listed, isNull(column)]) : listed;
}

export function columnOperator(
  model: Model,
  column: Column,
  node: OperatorNode,
  bindings: Bindings,
): Condition {
  switch (node.kind) {
    case "compare": {
      assertComparable(model, column);
      const { sign } = node;
      const bound = column.bound(node.operand, sign);
      const spellings = model.dialect.spellings?.(bound, column.definition);
      const outermost = spellings?.at(sign === ">" || sign === "<=" ? -1 : 0) ?? bound;
      return compares(model, column, sign, outermost, bindings);
    }
    case "text":
      return matchesText(model, column, node, bindings);
    case "hasSome":
    case "hasEvery":
      return listHas(model, column, node, bindings);
    case "at":
    case "missing":
      throw model.invalid(
        column.path,
        `is not plain JSON, so ${operatorName(node)} does not suit it`,
      );
    default:
      throw model.invalid(column.path, `is not a relation, so ${node.kind}() does not suit it`);
  }
}

/** For ordering, grouping and totals, whose results and page cursors hold the column's values. */
export function assertOrdered(model: Model, column: Column): void {
  if (column.definition.secret) {
    throw model.invalid(column.path, "is secret, so it cannot order, group or be totalled");
  }
  assertComparable(model, column);
}

function assertComparable(model: Model, column: Column): void {
  const { list, type, encrypted } = column.definition;
  if (list || type === "json" || encrypted !== undefined) {
    throw model.invalid(column.path, "has no order: it is a list, JSON or encrypted");
  }
}

export function compares(
  model: Model,
  column: Column,
  sign: string,
  parameter: unknown,
  bindings: Bindings,
): Condition {
  const index = bindings.add(parameter);
  const vetted = vettedSlot(model, column, index, parameter);
  return {
    shape: `${idOf(column)}key${sign}${index}${vetted ? "?" : ""}`,
    needs: column,
    twoValued: !column.nullable,
    build(place) {
      const { dialect } = model;
      const left = dialect.sortKey(place.column(column), column.definition);
      return sql`${left} ${sql.raw(sign)} ${dialect.sortKey(vetted ?? slot(index, column), column.definition)}`;
    },
  };
}

function matchesText(
  model: Model,
  column: Column,
  node: NodeOf<"text">,
  bindings: Bindings,
): Condition {
  const { type, list, nocase } = column.definition;
  if (type !== "string" || list) {
    throw model.invalid(column.path, `is not text, so ${operatorName(node)} does not suit it`);
  }
  const check = node.match === "like" ? checkPattern : checkSought;
  const text = checkedAs(model.name, column, check, node.operand);
  const ignoreCase = node.ignoreCase ?? (nocase === true && node.match !== "like");
  const index = bindings.add(model.dialect.textPattern(text, node.match));
  const matches: Condition = {
    shape: `${idOf(column)}${ignoreCase ? "ilike" : "like"}${index}`,
    twoValued: !column.nullable,
    needs: column,
    build: (place) =>
      model.dialect.matchesText(place.column(column), slot(index), ignoreCase, column.definition),
  };
  const isAnchored = node.match === "startsWith" || node.match === "like";
  const narrows = isAnchored && model.dialect.narrowsByLike?.(column.definition, ignoreCase);
  const start = narrows && (ignoreCase ? CASELESS_START : PLAIN_START).exec(text)![0];
  if (!start) return matches;
  const pattern = bindings.add(`${start}%`);
  const narrowing: Condition = {
    shape: `${idOf(column)}start${pattern}`,
    twoValued: !column.nullable,
    build: (place) => sql`${place.column(column)} like ${slot(pattern)}`,
  };
  return allOf([narrowing, matches]);
}

function checkSought(value: unknown): string {
  return checkLength(checkString(value), LONGEST_PATTERN);
}

function checkPattern(value: unknown): string {
  const pattern = checkSought(value);
  const dangling = pattern.replace(/\\./gs, "").endsWith("\\");
  return dangling ? refuse("cannot be matched with a pattern that ends in a backslash") : pattern;
}

function listHas(
  model: Model,
  column: Column,
  node: NodeOf<"hasSome" | "hasEvery">,
  bindings: Bindings,
): Condition {
  if (!column.definition.list) {
    throw model.invalid(column.path, "is not a list of plain values, so has() does not suit it");
  }
  if (!Array.isArray(node.operand)) {
    throw model.invalid(column.path, `needs an array of items, not ${kindOf(node.operand)}`);
  }
  const index = bindings.add(column.operand(node.operand));
  const quantifier = node.kind === "hasSome" ? "some" : "every";
  return {
    shape: `${idOf(column)}${node.kind}${index}`,
    build: (place) =>
      model.dialect.listHas(place.column(column), slot(index), quantifier, column.definition),
  };
}
