import type { Column } from "../catalog/column.js";
import type { Model, Relation } from "../catalog/model.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { amongParameters } from "./column-conditions.js";
import { allOf, ALWAYS, visibleRows, type Condition, type Place } from "./condition.js";
import type { Key } from "./key-identity.js";
import { shapeOf, type Bindings } from "./plan.js";

/** Ties each row of a related model to its parent. */
export interface Link {
  readonly shape: string;
  readonly columns: readonly Column[];
  /** Present where the columns are those of a join table. */
  join?(place: Place): Sql;
  keys(place: Place): Sql[];
}

/**
 * Rows whose `columns` are among `keys`. Each column is matched by itself, which keeps the
 * parameters few and lets through some extra rows where a key has several columns.
 */
export function amongKeyParts(
  model: Model,
  columns: readonly Column[],
  keys: readonly Key[],
  bindings: Bindings,
): Condition {
  return allOf(
    columns.map((column, at) => {
      const values = new Set<unknown>();
      for (const key of keys) if (key) values.add(key[at]);
      return amongParameters(model, column, [...values], bindings);
    }),
  );
}

/** How the rows of a relation are tied to their parents, and narrowed to the parents with `keys`. */
export function linkFor(
  relation: Relation,
  keys: readonly Key[],
  bindings: Bindings,
): { link: Link; condition: Condition } {
  const { target, to, through } = relation;
  if (!through) {
    const link: Link = {
      shape: `link${shapeOf(to)}`,
      columns: to,
      keys: (place) => to.map((column) => place.column(column)),
    };
    return { link, condition: amongKeyParts(target, to, keys, bindings) };
  }

  const joined = through.model;
  const wanted = allOf([amongKeyParts(joined, through.from, keys, bindings), visibleRows(joined)]);
  const columns = [...through.from, ...through.to];
  const linkColumn = (index: number): Sql => sql.id("dsm_link", `dsm_${index}`);
  const link: Link = {
    shape: `through${JSON.stringify(joined.name)}${shapeOf(columns)}:${wanted.shape}`,
    columns: through.from,
    // A subquery keeps the join table's names away from those in a Kysely callback, and a pair
    // that is linked twice counts once.
    join(place) {
      const inner = place.inner(joined);
      const outputs = columns.map(
        (each, at) => sql`${inner.column(each)} as ${sql.id(`dsm_${at}`)}`,
      );
      const table = sql`${sql.id(joined.table)} as ${sql.id(inner.alias)}`;
      const pairs = sql`select distinct ${sql.join(outputs)} from ${table} where ${wanted.build(inner)}`;
      const matches = to.map(
        (column, at) => sql`${place.column(column)} = ${linkColumn(through.from.length + at)}`,
      );
      return sql` join (${pairs}) as dsm_link on ${sql.join(matches, sql` and `)}`;
    },
    keys: () => through.from.map((_, at) => linkColumn(at)),
  };
  return { link, condition: ALWAYS };
}
