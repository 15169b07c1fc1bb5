import type { Model, Relation } from "../catalog/model.js";
import type { Key } from "../statements/key-identity.js";

/** A model's side of a relation, as parameters for the store in which the relation goes on. */
export function keysAcross(model: Model, relation: Relation, keys: readonly Key[]): readonly Key[] {
  if (!relation.spansStores) return keys;
  const others = relation.through?.from ?? relation.to;
  const codecs = relation.from.map(({ definition }) => model.dialect.codec(definition));
  return keys.map((key) => key?.map((part, at) => others[at]!.encode(codecs[at]!.decode(part))));
}
