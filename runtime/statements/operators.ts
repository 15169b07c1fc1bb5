// Operators are made by functions and marked with a symbol, so parsed JSON can never act as one.
import type { TextMatch } from "../contracts/dialect.js";

const NODE: unique symbol = Symbol.for("dsmc.operator");
declare const OPERAND: unique symbol;

export type OperatorNode =
  | { readonly kind: "and" | "or" | "oneOf"; readonly operands: readonly unknown[] }
  | { readonly kind: "not" | "some" | "every" | "none"; readonly operand: unknown }
  | { readonly kind: "compare"; readonly sign: ">" | ">=" | "<" | "<="; readonly operand: unknown }
  | { readonly kind: "hasSome" | "hasEvery"; readonly operand: unknown }
  | {
      readonly kind: "text";
      readonly match: TextMatch;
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
export type Quantifier<Filter> = Operator<"relation", Filter, NamesOf<Filter>>;

export function operatorNode(value: unknown): OperatorNode | undefined {
  return (value as Partial<Logic<unknown>> | null | undefined)?.[NODE];
}

/** All of the filters, or all of the conditions on one field. */
export function and<const Operands extends readonly unknown[]>(
  ...operands: Operands
): Logic<Operands[number]> {
  return { [NODE]: { kind: "and", operands } };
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
  return { [NODE]: { kind: "or", operands } };
}

/** Every row that the filter or condition does not match, also where the field is null. */
export function not<const Operand>(operand: Operand): Logic<Operand> {
  return { [NODE]: { kind: "not", operand } };
}

/** As `!==`: `ne(3)` matches null too, and `ne(null)` matches every value. */
export function ne<const Value>(value: Value): Logic<Value> {
  return not(value);
}

/** The list may be of any length, and may hold null. */
export function oneOf<const Value>(values: readonly Value[] | ReadonlySet<Value>): Logic<Value> {
  const operands = values instanceof Set ? [...values] : (values as readonly Value[]);
  return { [NODE]: { kind: "oneOf", operands } };
}

export function gt<const Value>(value: Value): Comparison<Value> {
  return { [NODE]: { kind: "compare", sign: ">", operand: value } };
}

export function gte<const Value>(value: Value): Comparison<Value> {
  return { [NODE]: { kind: "compare", sign: ">=", operand: value } };
}

export function lt<const Value>(value: Value): Comparison<Value> {
  return { [NODE]: { kind: "compare", sign: "<", operand: value } };
}

export function lte<const Value>(value: Value): Comparison<Value> {
  return { [NODE]: { kind: "compare", sign: "<=", operand: value } };
}

/** Both ends are included. */
export function between<const Low, const High>(low: Low, high: High): Comparison<Low | High> {
  return { [NODE]: { kind: "and", operands: [gte(low), lte(high)] } };
}

export interface TextOptions {
  /** The default is false, except for `contains`, `startsWith` and `endsWith` on a `nocase` field. */
  readonly ignoreCase?: boolean;
}

function text(match: TextMatch, operand: string, options: TextOptions | undefined): TextOperator {
  return { [NODE]: { kind: "text", match, operand, ignoreCase: options?.ignoreCase } };
}

/** The text is taken as it is: `%` and `_` are not wildcards. */
export function contains(part: string, options?: TextOptions): TextOperator {
  return text("contains", part, options);
}

export function startsWith(prefix: string, options?: TextOptions): TextOperator {
  return text("startsWith", prefix, options);
}

export function endsWith(suffix: string, options?: TextOptions): TextOperator {
  return text("endsWith", suffix, options);
}

/** `%` is any text and `_` any one character; a backslash takes the next character as it is. */
export function like(pattern: string, options?: TextOptions): TextOperator {
  return text("like", pattern, options);
}

/** A list field holds the item. */
export function has<const Item>(item: Item): ListOperator<Item> {
  return hasSome([item]);
}

export function hasSome<const Item>(items: readonly Item[]): ListOperator<Item> {
  return { [NODE]: { kind: "hasSome", operand: items } };
}

export function hasEvery<const Item>(items: readonly Item[]): ListOperator<Item> {
  return { [NODE]: { kind: "hasEvery", operand: items } };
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
  return { [NODE]: { kind: "some", operand: and(...filter) } };
}

/** No related row matches. With no filter, there is no related row. */
export function none(): Quantifier<never>;
export function none<const Filter>(filter: Filter): Quantifier<Filter>;
export function none(...filter: unknown[]): Quantifier<never> {
  return { [NODE]: { kind: "none", operand: and(...filter) } };
}

/** Every related row matches, which is so where there is none. */
export function every<const Filter>(filter: Filter): Quantifier<Filter> {
  return { [NODE]: { kind: "every", operand: filter } };
}
