import type { Column } from "../catalog/column.js";
import type { Model, Relation } from "../catalog/model.js";
import type { Conversion } from "../contracts/comparison.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { keepsNumbersApart } from "../values/value-type.js";
import { allOf, ALWAYS, NEVER, visibleRows, type Condition, type Place } from "./condition.js";
import { distinctKeys, type Key } from "./key-identity.js";
import { shapeOf, slot, type Bindings } from "./plan.js";

/** Ties each row of a related model to its parent. */
export interface Link {
  readonly shape: string;
  readonly columns: readonly Column[];
  /** Present where the columns are those of a join table. */
  join?(place: Place): Sql;
  keys(place: Place): Sql[];
  /** Their answers end each row. */
  readonly questions?: readonly Question[];
}

/** A value about the columns themselves, which is the same in every row. */
export interface Question {
  readonly shape: string;
  build(): Sql;
  hear(answer: unknown): void;
}

export interface KeyColumns {
  readonly model: Model;
  readonly columns: readonly Column[];
}

/** For each column of a key, where it needs one. */
export type Conversions = readonly (Conversion | undefined)[];

/** How referring columns are searched for the keys of `referenced`. */
export interface Converting {
  readonly referenced: KeyColumns;
  readonly conversions: Conversions;
}

/** The columns in which a relation looks for its parents' keys. */
export function soughtColumns({ target, to, through }: Relation): KeyColumns {
  return through ? { model: through.model, columns: through.from } : { model: target, columns: to };
}

/** Rows whose columns have one of `keys`. */
export function amongKeys(
  sought: KeyColumns,
  keys: readonly Key[],
  bindings: Bindings,
  converting?: Converting,
): Condition {
  const { model, columns } = sought;
  const { dialect } = model;
  const distinct = distinctKeys(keys);
  if (distinct.length === 0) return NEVER;
  const loose = converting?.conversions.some((each) => each?.loosens) ? converting : undefined;
  const typed = loose?.referenced ?? sought;
  const types = typed.columns.map(({ definition }) => definition);
  const only = types.length === 1 ? types[0] : undefined;
  const packed = only
    ? [
        dialect.packList(
          distinct.map((key) => key[0]),
          only,
        ),
      ]
    : dialect.packTuples(distinct, types);
  const indexes = packed.map((parameter) => bindings.add(parameter));
  const shape = `${shapeOf(columns)}keys${indexes[0]}`;
  return {
    shape: loose ? shape + shapeOfConversions(loose) : shape,
    twoValued: !columns.some(({ nullable }) => nullable),
    build(place) {
      const values = compared(place, columns, loose);
      const slots = indexes.map((index, at) => slot(index, columns[at]));
      if (only) return dialect.inList(values[0] as Sql, slots[0] as Sql, only);
      return dialect.inTuples(values, slots, typed.model.table, types);
    },
  };
}

/** For each column of a relation, whether both ends keep a number apart from its text. */
export function numbersApart(relation: Relation): boolean[] | undefined {
  const { from, to, through, spansStores } = relation;
  if (spansStores || !from.some(({ definition }) => keepsNumbersApart(definition))) return;
  return (through?.from ?? to).map((column, at) =>
    [column, from[at]!].every(({ definition }) => keepsNumbersApart(definition)),
  );
}

function withTwins(relation: Relation, keys: readonly Key[]): readonly Key[] {
  const { model, columns } = soughtColumns(relation);
  const apart = numbersApart(relation);
  const { comparison } = model.dialect;
  let all = keys;
  for (const [at, { definition }] of columns.entries()) {
    if (!comparison.twinOf || apart?.[at] || !comparison.types.includes(definition.type)) continue;
    const twins: Key[] = [];
    for (const key of all) {
      const twin = key && comparison.twinOf(key[at], definition);
      if (twin !== undefined) twins.push(key?.with(at, twin));
    }
    if (twins.length > 0) all = [...all, ...twins];
  }
  return all;
}

function compared(place: Place, columns: readonly Column[], converting?: Converting): Sql[] {
  return columns.map(
    (column, at) =>
      converting?.conversions[at]?.column(place.column(column)) ?? place.column(column),
  );
}

function shapeOfConversions(converting: Converting | undefined): string {
  if (!converting) return "";
  const { referenced, conversions } = converting;
  const types = conversions.map((each) => each?.name);
  return JSON.stringify([referenced.model.name, shapeOf(referenced.columns), types]);
}

/** How the rows of a relation are tied to their parents, and narrowed to the parents with `keys`. */
export function linkFor(
  relation: Relation,
  keys: readonly Key[],
  bindings: Bindings,
  converting?: Converting,
): { link: Link; condition: Condition } {
  const { to, through } = relation;
  const sought = soughtColumns(relation);
  const condition = amongKeys(sought, withTwins(relation, keys), bindings, converting);
  const conversions = shapeOfConversions(converting);
  if (!through) {
    const link: Link = {
      shape: `link${shapeOf(to)}${conversions}`,
      columns: to,
      keys: (place) => compared(place, to, converting),
    };
    return { link, condition };
  }

  const joined = through.model;
  const wanted = allOf([condition, visibleRows(joined)]);
  const columns = [...through.from, ...through.to];
  const linkColumn = (index: number): Sql => sql.id("dsm_link", `dsm_${index}`);
  const link: Link = {
    shape: `through${JSON.stringify(joined.name)}${shapeOf(columns)}${conversions}:${wanted.shape}`,
    columns: through.from,
    // A subquery keeps the join table's names away from those in a Kysely callback, and a pair
    // that is linked twice counts once.
    join(place) {
      const inner = place.inner(joined);
      const outputs = [
        ...compared(inner, through.from, converting),
        ...compared(inner, through.to),
      ].map((each, at) => sql`${each} as ${sql.id(`dsm_${at}`)}`);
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
