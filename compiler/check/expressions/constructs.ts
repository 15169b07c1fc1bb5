// The rule for SQL that not every database has: see `schema/constructs/`.
import { wordingOf, type Construct } from "../../schema/constructs/index.js";
import type { ConstructTerm } from "../../schema/query-tree.js";
import type { ValueType } from "../../schema/types.js";
import { fail, misplaced, type Context, type Place, type Value } from "./context.js";

/** Never in a check, an index or a computed field, whose SQL must outlast a change of targets. */
export function allHave(construct: Construct, { site }: Context): boolean {
  return site?.targets.every(({ sql }) => sql.has(construct)) ?? false;
}

/** Reports each target that lacks the construct. */
export function requires(construct: Construct, place: Place, context: Context): boolean {
  const { what, instead } = wordingOf(construct);
  if (!context.site)
    misplaced(context, place, what.charAt(0).toUpperCase() + what.slice(1), instead);
  for (const { target, sql } of context.site?.targets ?? []) {
    if (!sql.has(construct))
      fail(context, place, "not-portable", { target, feature: what, instead });
  }
  return allHave(construct, context);
}

/** Warns a statement in the database's own names that it does not get that database's answer. */
export function noteDifference(construct: Construct, place: Place, context: Context): void {
  if (!context.site?.pasted || !allHave(construct, context)) return;
  const { what, instead } = wordingOf(construct);
  fail(context, place, "differs-from-database", { what, instead });
}

/** Null where one of its operands is. */
export function constructOf(
  construct: Construct,
  operands: readonly Value[],
  type: ValueType,
  more?: Partial<ConstructTerm>,
): ConstructTerm {
  const nullable = operands.some((each) => each.nullable);
  return { kind: "construct", construct, operands, type, nullable, ...more };
}

/** The same, or nothing once a target that lacks it has been reported. */
export function required(term: ConstructTerm, place: Place, context: Context): Value | undefined {
  return requires(term.construct, place, context) ? term : undefined;
}

export const OR_NULL = { nullable: true } as const;
