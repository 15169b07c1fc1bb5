// The two ends of a foreign key may differ in type, and then the referenced one says what is equal.
import { converted, KeyComparison } from "../../read/key-comparison.js";
import type { Scope } from "../../session/scope.js";
import { OwnFilter } from "../../statements/filter.js";
import { amongKeys, type KeyColumns } from "../../statements/link.js";
import { and } from "../../statements/operators.js";
import { among } from "./stored.js";

type Tuples = readonly (readonly unknown[])[];

/** A null is equal to nothing. */
function whole(tuples: Tuples): Tuples {
  return tuples.filter((values) => !values.includes(null));
}

function keysOf({ columns }: KeyColumns, tuples: Tuples): unknown[][] {
  return tuples.map((values) => columns.map((column, at) => column.operand(values[at])));
}

/** A filter for the `referring` rows that refer to one of `values`. */
export async function referringTo(
  scope: Scope,
  referenced: KeyColumns,
  referring: KeyColumns,
  values: Tuples,
): Promise<unknown> {
  const tuples = whole(values);
  const comparison = new KeyComparison(scope, referenced, referring);
  const plain = among(referring.columns, tuples);
  if (!comparison.isInDoubt) return plain;
  const keys = keysOf(referenced, tuples);
  if (!comparison.needsConversions(referenced, keys, true)) return plain;
  const found = await comparison.conversions();
  if (!found.some(Boolean)) return plain;
  // An include may read rows that it then leaves out. A write needs every conversion in its SQL.
  const conversions = found.map((each) => each && { ...each, loosens: true });
  const exact = new OwnFilter((bindings) =>
    amongKeys(referring, keys, bindings, { referenced, conversions }),
  );
  return found.some((each) => each?.loosens) ? exact : and(plain, exact);
}

/** A filter for the `referenced` rows that one of `values` refers to. */
export async function referredToBy(
  scope: Scope,
  referenced: KeyColumns,
  referring: KeyColumns,
  values: Tuples,
): Promise<unknown> {
  const tuples = whole(values);
  const comparison = new KeyComparison(scope, referenced, referring);
  const plain = among(referenced.columns, tuples);
  if (!comparison.isInDoubt) return plain;
  const keys = keysOf(referring, tuples);
  if (!comparison.needsConversions(referring, keys)) return plain;
  const sought = converted(keys, await comparison.conversions());
  return new OwnFilter((bindings) => amongKeys(referenced, sought, bindings));
}
