// The way from a row to related rows, for the subqueries that total them or order by them.
import type { Column } from "../catalog/column.js";
import type { Model, Relation } from "../catalog/model.js";
import { QueryError } from "../errors.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import {
  allOf,
  ALWAYS,
  pairwiseEqual,
  visibleRows,
  type Condition,
  type Place,
} from "./condition.js";

/** SQLite takes about 25 nested subqueries, and a `@through` relation is two. */
export const MAX_RELATION_DEPTH = 10;

/** A path such as `dishes.price`, read as far as it names relations. */
export interface Route {
  readonly relations: readonly Relation[];
  /** The model that they lead to. */
  readonly target: Model;
  /** What the path names in that model, if it goes on. */
  readonly rest: string | undefined;
}

/** From one table to the next. */
interface Hop {
  readonly model: Model;
  readonly from: readonly Column[];
  readonly to: readonly Column[];
}

/** A name may have a dot of its own, so a path can be cut at any of them. */
export function cuts(path: string): [head: string, rest: string | undefined][] {
  const dots = [...path.matchAll(/\./g)].map(({ index }) => index);
  return [
    [path, undefined],
    ...dots.map((at): [string, string] => [path.slice(0, at), path.slice(at + 1)]),
  ];
}

export function readRoute(model: Model, path: string): Route {
  const relations: Relation[] = [];
  let target = model;
  let rest: string | undefined = path;
  while (rest !== undefined && !target.columns.some(({ name }) => name === rest)) {
    const cut: ReturnType<typeof cuts>[number] | undefined = cuts(rest).find(([head]) =>
      target.relation(head),
    );
    if (!cut) break;
    const relation: Relation = target.relation(cut[0])!;
    if (relations.push(relation) > MAX_RELATION_DEPTH) {
      throw model.invalid([path], `is more than ${MAX_RELATION_DEPTH} relations deep`);
    }
    if (hopsOf(relation).some((hop) => hop.model.definition.store !== model.definition.store)) {
      throw new QueryError(
        `A total or an order cannot look into ${relation.name}: that would join two stores. ` +
          "Include the relation, or query its model with groupBy().",
        { model: model.name, fields: [path] },
      );
    }
    [target, rest] = [relation.target, cut[1]];
  }
  return { relations, target, rest };
}

function hopsOf({ target, from, to, through }: Relation): Hop[] {
  if (!through) return [{ model: target, from, to }];
  return [
    { model: through.model, from, to: through.from },
    { model: target, from: through.to, to },
  ];
}

/** A SELECT over the live rows that `relations` lead to from the row at `start`, each row once. */
export function selectReached(
  start: Place,
  relations: readonly Relation[],
  outputs: (place: Place) => Sql,
  filter = ALWAYS,
): Sql {
  const hops = relations.flatMap(hopsOf);
  const listOf = (place: Place, columns: readonly Column[]): Sql =>
    sql.join(columns.map((column) => place.column(column)));

  function select(outer: Place, at: number, shown: typeof outputs, condition: Condition): Sql {
    const { model, from, to } = hops[at]!;
    const place = outer.inner(model);
    const reached =
      at > 0
        ? sql`(${listOf(place, to)}) in (${select(place, at - 1, (earlier) => listOf(earlier, from), ALWAYS)})`
        : // SQLite compares by the collation on the left, which has to be the referenced column's.
          relations[0]!.kind === "reference"
          ? pairwiseEqual(place, to, start, from)
          : pairwiseEqual(start, from, place, to);
    const wanted = allOf([visibleRows(model), condition]);
    const narrowing = wanted === ALWAYS ? sql`` : sql` and ${wanted.build(place)}`;
    return sql`select ${shown(place)} from ${sql.id(model.table)} as ${sql.id(place.alias)} where ${reached}${narrowing}`;
  }

  return select(start, hops.length - 1, outputs, filter);
}
