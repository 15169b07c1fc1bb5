// Operators are made by functions and marked with a symbol, so parsed JSON can never act as one.
import type { TextMatch } from "../contracts/dialect.js";
import type { JsonStep } from "../contracts/json.js";

const NODE: unique symbol = Symbol.for("dsmc.operator");
declare const OPERAND: unique symbol;

export interface QuantifierNode {
  readonly kind: "some" | "every" | "none";
  readonly operand: unknown;
}

export type OperatorNode =
  | { readonly kind: "skip" }
  | { readonly kind: "and" | "or" | "oneOf"; readonly operands: readonly unknown[] }
  | { readonly kind: "not"; readonly operand: unknown }
  | QuantifierNode
  | { readonly kind: "at"; readonly path: unknown; readonly operand: unknown }
  | { readonly kind: "missing"; readonly operand: null }
  | { readonly kind: "compare"; readonly sign: ">" | ">=" | "<" | "<="; readonly operand: unknown }
  | { readonly kind: "hasSome" | "hasEvery"; readonly operand: unknown }
  | {
      readonly kind: "text";
      readonly match: TextMatch;
      /** For messages, where it is not `match`. */
      readonly name?: string;
      readonly operand: unknown;
      readonly ignoreCase: boolean | undefined;
    };

/**
 * `Family` says which fields the operator suits, and `Operand` what it was given. `Names` are the
 * operand's properties: TypeScript would not notice a misspelt one inside a call.
 */
export interface Operator<Family extends string, Operand, Names = never> {
  readonly [NODE]: OperatorNode;
  readonly [OPERAND]?: {
    readonly family: Family;
    readonly operand: Operand;
    readonly names: Names;
  };
}

type NamesOf<Operand> = Operand extends object ? keyof Operand & string : never;

export type Logic<Operand> = Operator<"logic", Operand, NamesOf<Operand>>;
export type Comparison<Value> = Operator<"comparison", Value>;
export type TextOperator = Operator<"text", string>;
export type ListOperator<Item> = Operator<"list", Item>;
export type PathOperator = Operator<"path", never>;
export type Missing = Operator<"missing", never>;
export type Quantifier<Filter> = Operator<"relation", Filter, NamesOf<Filter>>;

export interface Skip extends Operator<"logic", never> {
  readonly [NODE]: { readonly kind: "skip" };
}

/**
 * Leaves a condition out, as if it had not been written. So is an operator or a filter that holds
 * nothing else.
 *
 * @example
 * query.where({ name: name ?? skip, score: gte(least ?? skip) });
 */
export const skip: Skip = /* @__PURE__ */ constant({ kind: "skip" });

/** Not a plain object, which a write would store as an empty document. */
class Marked {
  readonly [NODE]: OperatorNode;

  constructor(node: OperatorNode) {
    this[NODE] = node;
  }

  get [Symbol.toStringTag](): string {
    return "filter operator";
  }
}

function constant<Constant>(node: OperatorNode): Constant {
  return Object.freeze(
    Object.create({ [NODE]: node, [Symbol.toStringTag]: node.kind }),
  ) as Constant;
}

export function isQuantifier(node: OperatorNode): node is QuantifierNode {
  return node.kind === "some" || node.kind === "every" || node.kind === "none";
}

const COMPARISONS = { ">": "gt", ">=": "gte", "<": "lt", "<=": "lte" };

/** For messages. */
export function operatorName(node: OperatorNode): string {
  if (node.kind === "missing") return node.kind;
  if (node.kind === "compare") return `${COMPARISONS[node.sign]}()`;
  return `${node.kind === "text" ? (node.name ?? node.match) : node.kind}()`;
}

export function isSkip(value: unknown): value is Skip {
  return operatorNode(value)?.kind === "skip";
}

export function operatorNode(value: unknown): OperatorNode | undefined {
  return (value as Partial<Logic<unknown>> | null | undefined)?.[NODE];
}

/** All of the filters, or all of the conditions on one field. */
export function and<const Operands extends readonly unknown[]>(
  ...operands: Operands
): Logic<Operands[number]> {
  return new Marked({ kind: "and", operands });
}

/**
 * Any of the filters, or any of the conditions on one field.
 *
 * @example
 * query.where(or({ guildId: null }, { score: or(lt(0), gt(100)) }));
 */
export function or<const Operands extends readonly unknown[]>(
  ...operands: Operands
): Logic<Operands[number]> {
  return new Marked({ kind: "or", operands });
}

/** Every row that the filter or condition does not match, also where the field is null. */
export function not<const Operand>(operand: Operand): Logic<Operand> {
  return new Marked({ kind: "not", operand });
}

/** As `!==`: `ne(3)` matches null too, and `ne(null)` matches every value. */
export function ne<const Value>(value: Value): Logic<Value> {
  return not(value);
}

/** The list may be of any length, and may hold null. */
export function oneOf<const Value = never>(
  values: readonly Value[] | ReadonlySet<Value> | Skip,
): Logic<Value> {
  if (isSkip(values)) return values;
  const operands = values instanceof Set ? [...values] : (values as readonly Value[]);
  return new Marked({ kind: "oneOf", operands });
}

export function gt<const Value>(value: Value | Skip): Comparison<Value> {
  return new Marked({ kind: "compare", sign: ">", operand: value });
}

export function gte<const Value>(value: Value | Skip): Comparison<Value> {
  return new Marked({ kind: "compare", sign: ">=", operand: value });
}

export function lt<const Value>(value: Value | Skip): Comparison<Value> {
  return new Marked({ kind: "compare", sign: "<", operand: value });
}

export function lte<const Value>(value: Value | Skip): Comparison<Value> {
  return new Marked({ kind: "compare", sign: "<=", operand: value });
}

/** Both ends are included. */
export function between<const Low, const High>(
  low: Low | Skip,
  high: High | Skip,
): Comparison<Low | High> {
  return new Marked({ kind: "and", operands: [gte(low), lte(high)] });
}

export interface TextOptions {
  /** The default is false, except for `contains`, `startsWith` and `endsWith` on a `nocase` field. */
  readonly ignoreCase?: boolean;
}

function text(
  match: TextMatch,
  operand: string | Skip,
  options: TextOptions | undefined,
): TextOperator {
  return new Marked({ kind: "text", match, operand, ignoreCase: options?.ignoreCase });
}

/** The text is taken as it is: `%` and `_` are not wildcards. */
export function contains(part: string | Skip, options?: TextOptions): TextOperator {
  return text("contains", part, options);
}

export function startsWith(prefix: string | Skip, options?: TextOptions): TextOperator {
  return text("startsWith", prefix, options);
}

export function endsWith(suffix: string | Skip, options?: TextOptions): TextOperator {
  return text("endsWith", suffix, options);
}

/** `%` is any text and `_` any one character; a backslash takes the next character as it is. */
export function like(pattern: string | Skip, options?: TextOptions): TextOperator {
  return text("like", pattern, options);
}

/** The whole text, in any letter case. `%` and `_` are not wildcards. */
export function equalsIgnoreCase(whole: string | Skip): TextOperator {
  const pattern = typeof whole === "string" ? whole.replace(/[\\%_]/g, "\\$&") : whole;
  return new Marked({
    kind: "text",
    match: "like",
    name: "equalsIgnoreCase",
    operand: pattern,
    ignoreCase: true,
  });
}

/** A list field holds the item. */
export function has<const Item = never>(item: Item | Skip): ListOperator<Item> {
  return hasSome(isSkip(item) ? item : [item]);
}

export function hasSome<const Item = never>(items: readonly Item[] | Skip): ListOperator<Item> {
  return new Marked({ kind: "hasSome", operand: items });
}

export function hasEvery<const Item = never>(items: readonly Item[] | Skip): ListOperator<Item> {
  return new Marked({ kind: "hasEvery", operand: items });
}

/**
 * A related row matches. With no filter, there is a related row.
 *
 * @example
 * db.player.query().where({ guild: some({ name: "Owls" }), usages: none() });
 */
export function some(): Quantifier<never>;
export function some<const Filter>(filter: Filter): Quantifier<Filter>;
export function some(...filter: unknown[]): Quantifier<never> {
  return new Marked({ kind: "some", operand: and(...filter) });
}

/** No related row matches. With no filter, there is no related row. */
export function none(): Quantifier<never>;
export function none<const Filter>(filter: Filter): Quantifier<Filter>;
export function none(...filter: unknown[]): Quantifier<never> {
  return new Marked({ kind: "none", operand: and(...filter) });
}

/** Every related row matches, which is so where there is none. */
export function every<const Filter>(filter: Filter): Quantifier<Filter> {
  return new Marked({ kind: "every", operand: filter });
}

type JsonOperand =
  | null
  | boolean
  | number
  | string
  | readonly JsonOperand[]
  | { readonly [name: string]: JsonOperand };

/** What `at` takes: a value, which is compared whole, or operators. */
export type JsonCondition =
  | JsonOperand
  | Comparison<number | string>
  | TextOperator
  | ListOperator<JsonOperand>
  | PathOperator
  | Missing
  | JsonCombined;

// An interface may refer to itself where an alias may not.
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface JsonCombined extends Operator<"logic" | "relation", JsonCondition, string> {}

/**
 * A condition on one place inside plain `json`. The path is names with dots between them, or an
 * array of names and indexes.
 *
 * @example
 * query.where({ meta: and(at("size.width", gt(2)), at(["tags", 0], "new"), at("old", missing)) });
 */
export function at(path: string | readonly JsonStep[], condition: JsonCondition): PathOperator {
  return new Marked({ kind: "at", path, operand: condition });
}

/** In `at`: nothing is at the path. `null` there matches only JSON's null. */
export const missing: Missing = /* @__PURE__ */ constant({ kind: "missing", operand: null });
