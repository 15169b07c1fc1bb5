import type { Column } from "../catalog/column.js";
import type { Model, Relation } from "../catalog/model.js";
import { QueryError } from "../errors.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { getOwn, isRecord } from "../util/objects.js";
import { kindOf } from "../values/invalid-value.js";
import { alternatives } from "./alternatives.js";
import { among, equals } from "./column-conditions.js";
import {
  allOf,
  ALWAYS,
  anyOf,
  isNull,
  negate,
  pairwiseEqual,
  visibleRows,
  type Condition,
  type Place,
} from "./condition.js";
import { operatorNode } from "./operators.js";
import type { Bindings } from "./plan.js";

/** A live row of the relation meets `condition`. */
export function hasRelated(relation: Relation, condition: Condition): Condition {
  const { target, through, from, to } = relation;
  if (relation.spansStores) {
    throw new QueryError(
      `A filter cannot look into ${relation.name}: that would join two stores. ` +
        "Find the keys with one query, and give them to the other with oneOf().",
      { fields: [relation.name] },
    );
  }
  const matching = allOf([visibleRows(target), condition]);
  return {
    shape: `${JSON.stringify(relation.name)}(${matching.shape})`,
    twoValued: true,
    build(place) {
      if (!through) return existsRow(place, from, target, to, (inner) => matching.build(inner));
      const live = visibleRows(through.model);
      return existsRow(place, from, through.model, through.from, (link) => {
        const linked = existsRow(link, through.to, target, to, (inner) => matching.build(inner));
        return sql`${live.build(link)} and ${linked}`;
      });
    },
  };
}

export function existsRow(
  outer: Place,
  outerColumns: readonly Column[],
  model: Model,
  columns: readonly Column[],
  condition: (place: Place) => Sql,
): Sql {
  const place = outer.inner(model);
  const table = sql`${sql.id(model.table)} as ${sql.id(place.alias)}`;
  const linked = pairwiseEqual(place, columns, outer, outerColumns);
  return sql`exists (select 1 from ${table} where ${linked} and ${condition(place)})`;
}

/** The relation leads to one of `rows`, of which only the keys count. Null stands for no row. */
export function relatesTo(
  model: Model,
  relation: Relation,
  rows: readonly unknown[],
  bindings: Bindings,
): Condition {
  const { kind, name, target, from, to } = relation;
  if (kind === "many") throw model.invalid([name], "is a list: use some(), every() or none()");
  const given = rows.filter((row) => row !== null);
  if (given.some((row) => holdsConditions(target, row))) {
    throw model.invalid(
      [name],
      "takes a row, of which only the key counts. For conditions on that row, write some(filter)",
    );
  }
  const keyOf = (row: unknown, column: Column): unknown => {
    const value = valueAt(row, column.path);
    if (value != null) return value;
    const needed = `must be a row with its ${column.name}, or some(filter)`;
    throw model.invalid([name], isRecord(row) ? needed : `${needed}, not ${kindOf(row)}`);
  };

  // A reference holds the key itself, so no other table is needed, unless that compares otherwise.
  const joins = model.definition.relations?.[name]?.unlike && !relation.spansStores;
  const [owner, columns, keyColumns] =
    kind === "reference" ? [model, from, to] : [target, target.key.length ? target.key : to];
  const keys = given.map((row) => (keyColumns ?? columns).map((column) => keyOf(row, column)));
  let related = joins
    ? refersTo(relation, amongGivenKeys(target, to, keys, bindings))
    : amongGivenKeys(owner, columns, keys, bindings);
  if (kind !== "reference") related = hasRelated(relation, related);
  if (given.length === rows.length) return related;
  const unrelated =
    kind === "reference" ? anyOf(from.map(isNull)) : negate(hasRelated(relation, ALWAYS));
  return given.length === 0 ? unrelated : anyOf([related, unrelated]);
}

/** The row that a reference leads to meets `condition`, be it soft-deleted or not. */
function refersTo({ name, target, from, to }: Relation, condition: Condition): Condition {
  return {
    shape: `${JSON.stringify(name)}is(${condition.shape})`,
    twoValued: true,
    build: (place) => existsRow(place, from, target, to, (inner) => condition.build(inner)),
  };
}

/** A filter that was taken for a row would lose all but its key, and so match too much. */
function holdsConditions(
  model: Model | undefined,
  row: unknown,
  seen = new Set<unknown>(),
): boolean {
  if (!isRecord(row) || seen.has(row)) return false;
  seen.add(row);
  return Object.entries(row).some(([name, value]) => {
    const relation = model?.relation(name);
    if (relation?.kind === "many" && isRecord(value)) return true;
    return operatorNode(value) !== undefined || holdsConditions(relation?.target, value, seen);
  });
}

function amongGivenKeys(
  model: Model,
  columns: readonly Column[],
  keys: readonly (readonly unknown[])[],
  bindings: Bindings,
): Condition {
  const [first] = columns;
  if (first && columns.length === 1 && keys.length > 1) {
    const values = keys.map(([value]) => value);
    return among(model, first, values, bindings);
  }
  return alternatives(
    model,
    keys.map((key) => allOf(columns.map((column, at) => equals(model, column, key[at], bindings)))),
    bindings,
  );
}

/** Null where an optional embedded field on the way is null. */
export function valueAt(row: unknown, path: readonly string[]): unknown {
  let value = row;
  for (const step of path) {
    if (value === null) return null;
    value = isRecord(value) ? getOwn(value, step) : undefined;
  }
  return value;
}
