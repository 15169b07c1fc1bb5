// Operators are made by functions and marked with a symbol, so parsed JSON can never act as one.
import { isPlainObject } from "../util/objects.js";

const NODE: unique symbol = Symbol.for("dsmc.writeOperator");
declare const OPERAND: unique symbol;

export interface ArithmeticNode {
  readonly kind: "increment" | "decrement" | "multiply";
  readonly operand: unknown;
  readonly round?: boolean;
}

export interface ListNode {
  readonly kind: "push" | "pull";
  readonly items: readonly unknown[];
}

export type WriteNode = ArithmeticNode | ListNode;

/** Makes a field's new value from its stored one. `Family` says which fields it suits. */
export interface WriteOperator<Family extends string, Operand> {
  readonly [NODE]: WriteNode;
  readonly [OPERAND]?: { readonly family: Family; readonly operand: Operand };
}

/** Not a plain object, so that inside a document it is refused and not stored as `{}`. */
class Marked {
  readonly [NODE]: WriteNode;
  readonly [Symbol.toStringTag] = "write operator";

  constructor(node: WriteNode) {
    this[NODE] = node;
  }
}

export function writeNode(value: unknown): WriteNode | undefined {
  return typeof value === "object" ? (value as Partial<Marked> | null)?.[NODE] : undefined;
}

/**
 * Adds to the stored value, whatever others add at the same time. The amount has the field's type.
 *
 * @example
 * await db.player.update(7, { score: increment(2), balance: increment("0.10") });
 */
export function increment<Amount extends number | bigint | string>(
  amount: Amount,
): WriteOperator<"sum", Amount> {
  return new Marked({ kind: "increment", operand: amount });
}

export function decrement<Amount extends number | bigint | string>(
  amount: Amount,
): WriteOperator<"sum", Amount> {
  return new Marked({ kind: "decrement", operand: amount });
}

/** A product with more decimals than the field has is refused, or with `round`, rounded half away from zero. */
export function multiply<Factor extends number | bigint | string>(
  factor: Factor,
  options?: { readonly round?: boolean },
): WriteOperator<"product", Factor> {
  return new Marked({ kind: "multiply", operand: factor, round: options?.round === true });
}

/** Adds the items to the end of a list. */
export function push<const Items extends readonly unknown[]>(
  ...items: Items
): WriteOperator<"list", Items[number]> {
  return new Marked({ kind: "push", items });
}

/** Removes from a list every item that equals one of these. */
export function pull<const Items extends readonly unknown[]>(
  ...items: Items
): WriteOperator<"list", Items[number]> {
  return new Marked({ kind: "pull", items });
}

/** For a value that was refused, and that spells an operator as an object: how it is spelt here. */
export function operatorAdvice(value: unknown): string | undefined {
  const [name, ...others] = isPlainObject(value) ? Object.keys(value) : [];
  if (others.length > 0) return undefined;
  const opening = "cannot be set to an object.";
  switch (name) {
    case "increment":
    case "decrement":
    case "multiply":
    case "push":
    case "pull":
      return `${opening} Operators are functions: write ${name}(x), not { ${name}: x }`;
    case "divide":
      return `${opening} There is no { divide: x }: write multiply() with its inverse`;
    case "set":
      return `${opening} Give the value itself: write x, not { set: x }`;
    default:
      return undefined;
  }
}
