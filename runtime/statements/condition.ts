import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import { storedColumns, type Group } from "../definitions/layout.js";
import { sql, type Sql } from "../sql-text/fragment.js";

/** A value that each row has: a column, or one that is worked out and then stands in for a column. */
export interface Term extends Column {
  readonly derived?:
    | {
        /** As a condition's. */
        readonly shape: string;
        /** What its name leaves unsaid about it, for a page cursor. */
        readonly label: string;
        /** Where its values are those of another model's column. */
        readonly origin?: { readonly model: Model; readonly column: Column } | undefined;
        build(place: Place): Sql;
      }
    | undefined;
}

/** The table that a piece of SQL is being built for. */
export class Place {
  readonly alias: string;
  readonly reads: Set<string>;
  readonly #depth: number;

  private constructor(alias: string, reads: Set<string>, depth: number) {
    this.alias = alias;
    this.reads = reads;
    this.#depth = depth;
  }

  /** The main table keeps its own name, which is what a Kysely callback knows it by. */
  static of(model: Model): Place {
    return new Place(model.table, new Set([model.table]), 0);
  }

  /** The table of a subquery, or with no model the items of a list. */
  inner(model?: Model): Place {
    if (model) this.reads.add(model.table);
    return new Place(`dsm_${this.#depth + 1}`, this.reads, this.#depth + 1);
  }

  column({ sqlName, derived }: Pick<Term, "sqlName" | "derived">): Sql {
    return derived ? derived.build(this) : sql.id(this.alias, sqlName);
  }
}

/** A part of a WHERE clause. `build` runs only for a shape that has not been seen. */
export interface Condition {
  /** Equal for conditions that need the same SQL, slot numbers included. */
  readonly shape: string;
  /** Set where SQL's answer can never be null. */
  readonly twoValued?: boolean;
  /** Set where it says no more than that each of these columns equals its parameter. */
  readonly equalities?: readonly Equality[] | undefined;
  /** A column that is null in none of the rows that it matches. */
  readonly needs?: Column | undefined;
  /** Where it matches just the rows in which this column is null. */
  readonly testsNull?: Column;
  /** Where it holds just if all of these do. */
  readonly conjuncts?: readonly Condition[] | undefined;
  build(place: Place): Sql;
}

export interface Equality {
  readonly column: Column;
  readonly parameter: unknown;
}

export const ALWAYS: Condition = { shape: "T", twoValued: true, build: () => sql`1 = 1` };
export const NEVER: Condition = { shape: "F", twoValued: true, build: () => sql`1 = 0` };

export function allOf(conditions: readonly Condition[]): Condition {
  return joined(conditions, "and", ALWAYS, NEVER);
}

export function anyOf(conditions: readonly Condition[]): Condition {
  return joined(conditions, "or", NEVER, ALWAYS);
}

function joined(
  conditions: readonly Condition[],
  word: string,
  neutral: Condition,
  deciding: Condition,
): Condition {
  if (conditions.includes(deciding)) return deciding;
  const parts = conditions.filter((condition) => condition !== neutral);
  if (parts.length <= 1) return parts[0] ?? neutral;
  let shape = word + "(";
  for (const part of parts) shape += part.shape + ",";
  return {
    shape: shape + ")",
    twoValued: parts.every((part) => part.twoValued),
    equalities: word === "and" ? equalitiesOf(parts) : undefined,
    conjuncts: word === "and" ? parts : undefined,
    build: (place) =>
      balanced(
        parts.map((part) => part.build(place)),
        sql.raw(` ${word} `),
      ),
  };
}

export function rejectsNull({ needs, conjuncts }: Condition, column: Column): boolean {
  return needs === column || (conjuncts?.some((part) => rejectsNull(part, column)) ?? false);
}

function equalitiesOf(parts: readonly Condition[]): Equality[] | undefined {
  const all: Equality[] = [];
  for (const { equalities } of parts) {
    if (!equalities) return undefined;
    all.push(...equalities);
  }
  return all;
}

/** SQLite refuses an expression more than 1000 deep, and a flat chain is as deep as it is long. */
function balanced(parts: readonly Sql[], separator: Sql): Sql {
  if (parts.length <= 16) return sql`(${sql.join(parts, separator)})`;
  const half = parts.length >> 1;
  const halves = [parts.slice(0, half), parts.slice(half)];
  return sql`(${sql.join(
    halves.map((each) => balanced(each, separator)),
    separator,
  )})`;
}

/** Matches exactly the rows that `condition` does not, those with nulls included. */
export function negate(condition: Condition): Condition {
  if (condition === ALWAYS) return NEVER;
  if (condition === NEVER) return ALWAYS;
  return {
    shape: `not(${condition.shape})`,
    needs: condition.testsNull,
    twoValued: true,
    build: (place) =>
      condition.twoValued
        ? sql`not (${condition.build(place)})`
        : sql`not coalesce(${condition.build(place)}, 1 = 0)`,
  };
}

/** Tells a term apart in the shape of a call. */
export function idOf({ derived, index }: Term): string | number {
  return derived ? derived.shape : index;
}

export function isNull(column: Term): Condition {
  return {
    shape: `${idOf(column)}null`,
    testsNull: column,
    twoValued: true,
    build: (place) => sql`${place.column(column)} is null`,
  };
}

/** An optional embedded field is null. */
export function isAbsent(group: Group<Column>): Condition {
  return allOf(storedColumns(group).map(isNull));
}

/** Which rows of a soft-deletable model a call sees. */
export type Visibility = "live" | "all" | "deleted";

export function visibleRows({ softDelete }: Model, visibility: Visibility = "live"): Condition {
  if (visibility === "all") return ALWAYS;
  if (!softDelete) return visibility === "live" ? ALWAYS : NEVER;
  const live: Condition =
    softDelete.definition.type === "bool"
      ? { shape: "live", twoValued: true, build: (place) => sql`not ${place.column(softDelete)}` }
      : isNull(softDelete);
  return visibility === "live" ? live : negate(live);
}

export function whereClause(condition: Condition, place: Place): Sql {
  return condition === ALWAYS ? sql`` : sql` where ${condition.build(place)}`;
}

/** `a.x = b.x and a.y = b.y` */
export function pairwiseEqual(
  left: Place,
  leftColumns: readonly Column[],
  right: Place,
  rightColumns: readonly Column[],
): Sql {
  const pairs = leftColumns.map(
    (column, index) => sql`${left.column(column)} = ${right.column(rightColumns[index] as Column)}`,
  );
  return sql.join(pairs, sql` and `);
}
