// The two ends of a foreign key may differ in type, and then the referenced one says what is equal.
import { converted, KeyComparison } from "../../read/key-comparison.js";
import type { Scope } from "../../session/scope.js";
import { OwnFilter } from "../../statements/filter.js";
import { amongKeys, type Conversions, type KeyColumns } from "../../statements/link.js";
import { and } from "../../statements/operators.js";
import { among } from "./stored.js";

type Tuples = readonly (readonly unknown[])[];

export interface Ends {
  readonly referenced: KeyColumns;
  readonly referring: KeyColumns;
}

/** A filter for the rows of the `sought` end that are paired with one of the other end's `values`. */
export async function pairedWith(
  scope: Scope,
  ends: Ends,
  sought: keyof Ends,
  values: Tuples,
): Promise<unknown> {
  const { referenced, referring } = ends;
  // A null is equal to nothing.
  const tuples = values.filter((each) => !each.includes(null));
  const plain = among(ends[sought].columns, tuples);
  const comparison = new KeyComparison(scope, referenced, referring);
  if (!comparison.isInDoubt) return plain;
  const seeksReferring = sought === "referring";
  const given = seeksReferring ? referenced : referring;
  const keys = tuples.map((each) => given.columns.map((column, at) => column.operand(each[at])));
  if (!comparison.needsConversions(given, keys, seeksReferring)) return plain;
  const found = await comparison.conversions();
  if (!found.some(Boolean)) return plain;
  if (!seeksReferring) {
    return new OwnFilter((bindings) => amongKeys(referenced, converted(keys, found), bindings));
  }
  // An include may read rows that it then leaves out. A write needs every conversion in its SQL.
  const conversions: Conversions = found.map((each) => each && { ...each, loosens: true });
  const exact = new OwnFilter((bindings) =>
    amongKeys(referring, keys, bindings, { referenced, conversions }),
  );
  return found.some((each) => each?.loosens) ? exact : and(plain, exact);
}
