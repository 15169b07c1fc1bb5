// Paths through relations and into JSON. They have no end, so each type here lists only the paths
// that are near the one given: enough to check it, and to suggest how it may go on.
import type { Flat, ReadableTypes, ValueAt } from "../definitions/model-types.js";
import type { RowFilter, ValueFilter, Where } from "../statements/filter-types.js";
import type { Operator, PathOperator } from "../statements/operators.js";
import type { Average, TargetOf, Yields } from "./base-types.js";

export type Checked<Path, Known> = Path extends Known ? Path : Known;

type RelationName<Model extends ReadableTypes> = keyof Model["relations"] & string;

type Target<Model extends ReadableTypes, Name> = TargetOf<
  Model["relations"][Name & keyof Model["relations"]]
>;

type TotalNames<Model> = NonNullable<Model[keyof Model & "totals"]>;

/** What `orderBy` takes beyond the model's own fields. */
export type OrderPaths<Model extends ReadableTypes, Path> =
  TotalNames<Model> | FarPaths<Model, Path>;

type FarPaths<Model extends ReadableTypes, Path> = Path extends `${infer Head}.${infer Rest}`
  ? Head extends keyof Model["relations"]
    ? Model["relations"][Head] extends { many: false }
      ? `${Head}.${Target<Model, Head>["ordered"] | FarPaths<Target<Model, Head>, Rest>}`
      : never
    : Head extends keyof Model["row"]
      ? `${Head}.${PathsInside<MemberFilter<Model["filter"], Head>, Rest>}`
      : never
  : never;

// A document is walked by its filter, which tells a custom scalar from a nested document.
type MemberFilter<Filter, Name> = Filter extends unknown
  ? NonNullable<Filter[Name & keyof Filter]>
  : never;

type PathsInside<Filter, Path> = PathOperator extends Filter
  ? string
  : Path extends `${infer Head}.${infer Rest}`
    ? `${Head}.${PathsInside<MemberFilter<Filter, Head>, Rest>}`
    : OrderedMembers<Filter>;

type OrderedMembers<Filter> = Filter extends string | readonly unknown[]
  ? never
  : {
      [Name in keyof Filter & string]-?: Operator<"comparison", never> extends Filter[Name]
        ? Name
        : never;
    }[keyof Filter & string];

type RelationPaths<Model extends ReadableTypes, Path> =
  | RelationName<Model>
  | (Path extends `${infer Head extends RelationName<Model>}.${infer Rest}`
      ? `${Head}.${RelationPaths<Target<Model, Head>, Rest>}`
      : never);

type FieldPaths<
  Model extends ReadableTypes,
  Path,
  Kind extends "ordered" | "numeric",
> = Path extends `${infer Head extends RelationName<Model>}.${infer Rest}`
  ? `${Head}.${Target<Model, Head>[Kind] | (Rest extends `${string}.${string}` ? FieldPaths<Target<Model, Head>, Rest, Kind> : never)}`
  : { [Name in RelationName<Model>]: `${Name}.${Target<Model, Name>[Kind]}` }[RelationName<Model>];

/** The filter of the rows that a path's relations lead to. */
type FilterAlong<Model extends ReadableTypes, Path> =
  Path extends RelationName<Model>
    ? RowFilter<Target<Model, Path>["filter"]>
    : Path extends `${infer Head extends RelationName<Model>}.${infer Rest}`
      ? FilterAlong<Target<Model, Head>, Rest>
      : RowFilter<Model["filter"]>;

type ValueAlong<
  Model extends ReadableTypes,
  Path extends string,
> = Path extends `${infer Head extends RelationName<Model>}.${infer Rest}`
  ? ValueAlong<Target<Model, Head>, Rest>
  : ValueAt<Model["row"], Path>;

export interface RelatedTotal<Value> extends Yields<Value> {
  readonly path: string;
}

/**
 * Makes the totals for `with`. Each takes a path that starts with a relation, and may take a filter
 * of the related rows. All but `count` and `exists` are null where there is no value.
 */
export interface RelatedTotals<
  // Stated, since TypeScript 5 would follow the relations without end to work it out.
  in out Model extends ReadableTypes,
> {
  /** The related rows, or the values of their field that are not null. */
  count<Path extends string>(
    path: Checked<Path, RelationPaths<Model, Path> | FieldPaths<Model, Path, "ordered">>,
    ...filter: NoInfer<FilterAlong<Model, Path>>[]
  ): RelatedTotal<number>;
  exists<Path extends string>(
    path: Checked<Path, RelationPaths<Model, Path>>,
    ...filter: NoInfer<FilterAlong<Model, Path>>[]
  ): RelatedTotal<boolean>;
  sum<Path extends string>(
    path: Checked<Path, FieldPaths<Model, Path, "numeric">>,
    ...filter: NoInfer<FilterAlong<Model, Path>>[]
  ): RelatedTotal<ValueAlong<Model, Path> | null>;
  avg<Path extends string>(
    path: Checked<Path, FieldPaths<Model, Path, "numeric">>,
    ...filter: NoInfer<FilterAlong<Model, Path>>[]
  ): RelatedTotal<Average<NonNullable<ValueAlong<Model, Path>>> | null>;
  min<Path extends string>(
    path: Checked<Path, FieldPaths<Model, Path, "ordered">>,
    ...filter: NoInfer<FilterAlong<Model, Path>>[]
  ): RelatedTotal<ValueAlong<Model, Path> | null>;
  max<Path extends string>(
    path: Checked<Path, FieldPaths<Model, Path, "ordered">>,
    ...filter: NoInfer<FilterAlong<Model, Path>>[]
  ): RelatedTotal<ValueAlong<Model, Path> | null>;
}

/** A total cannot take the name of a field. */
export type TotalRequests<Model extends ReadableTypes> = Record<string, RelatedTotal<unknown>> & {
  readonly [Name in keyof Model["row"]]?: never;
};

/** The model as a query with totals sees it: they can be filtered and ordered by. */
export type Totalled<Model extends ReadableTypes, Values> = Omit<Model, "filter" | "totals"> &
  TotalledTypes<Model, Values>;

interface TotalledTypes<Model extends ReadableTypes, Values> {
  row: Model["row"];
  ordered: Model["ordered"];
  numeric: Model["numeric"];
  relations: Model["relations"];
  tables: Model["tables"];
  /** Optional, so that the query still suits a helper for the model itself. */
  totals?: keyof Values | TotalNames<Model>;
  filter: Flat<
    Omit<Model["filter"], keyof Values> & {
      [Name in keyof Values]?: Name extends keyof Model["relations"]
        ? Where<ValueFilter<Values[Name]> | MemberFilter<Model["filter"], Name>>
        : ValueFilter<Values[Name]>;
    }
  >;
}
