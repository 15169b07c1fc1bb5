import type { Model } from "../catalog/model.js";
import type { Condition } from "./condition.js";
import type { OperatorNode, QuantifierNode } from "./operators.js";
import type { Bindings } from "./plan.js";

/** Undefined for a filter that is skipped. */
export type Reading = Condition | undefined;

/** How the leaves of a filter are read at one place in it: a row, a field or a relation. */
export interface Subject {
  readonly model: Model;
  readonly path: readonly string[];
  value(value: unknown): Reading;
  oneOf?(values: readonly unknown[]): Condition;
  operator?(node: OperatorNode): Reading;
}

/** What a subject needs to read the filters inside its own. */
export interface Reader {
  readonly bindings: Bindings;
  read(subject: Subject, operand: unknown): Reading;
  /** `some`, `every` or `none` of a list. `any` holds where an item meets its condition. */
  quantified(
    list: Pick<Subject, "model" | "path">,
    items: Subject,
    node: QuantifierNode,
    any: (condition: Condition) => Condition,
  ): Reading;
}

/** Combines the parts that are not skipped. Where all of them are, so is the whole. */
export function unlessSkipped(
  parts: readonly Reading[],
  combine: (conditions: readonly Condition[]) => Condition,
): Reading {
  if (!parts.includes(undefined)) return combine(parts as readonly Condition[]);
  const given = parts.filter((part) => part !== undefined);
  return given.length > 0 ? combine(given) : undefined;
}
