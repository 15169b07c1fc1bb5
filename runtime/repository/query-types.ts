import type { Flat, ReadableTypes, ValueAt } from "../definitions/model-types.js";
import type { TotalRequest } from "../read/aggregate.js";
import type { Average, TargetOf, Yields } from "./base-types.js";
import type { Query } from "./query.js";

export type * from "./base-types.js";

/** A name, unless it is a union of several. */
type Single<Name, All = Name> = Name extends unknown
  ? [All] extends [Name]
    ? Name
    : never
  : never;

type Listed<Names> = Names extends readonly [infer First, ...infer Rest]
  ? Single<First> | Listed<Rest>
  : Names extends readonly [...infer Rest, infer Last]
    ? Single<Last> | Listed<Rest>
    : never;

/** The names that some list of the type `Names` lacks. */
type Unsure<Names, All> = Names extends unknown ? Exclude<All, Listed<Names>> : never;

export type Chosen<Row, Names extends readonly (keyof Row)[]> = Flat<
  Partial<Pick<Row, Names[number]>> &
    Pick<Row, Exclude<Names[number], Unsure<Names, Names[number]>>>
>;

/** All that a query can read of a row. */
export type Whole<Model extends Pick<ReadableTypes, "row" | "secrets">> = Model["row"] &
  Model["secrets"];

/** A field that may not be among the names is optional. */
export type Omitted<Fields, Names extends readonly string[]> = Flat<
  Omit<Fields, Names[number]> & Partial<Pick<Fields, Unsure<Names, Names[number]> & keyof Fields>>
>;

export type Revealed<Fields, Secrets, Names extends readonly (keyof Secrets)[]> = Flat<
  Fields & Chosen<Secrets, Names>
>;

export type Item<Fields, Included> = keyof Included extends never
  ? Fields
  : Flat<Fields & Included>;

/**
 * For `Narrowed` where that makes no difference, so that one variable can hold a query before and
 * after a `where`. Only `any` is assignable both ways.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Either = any;

/** Narrowing matters for a relation that always has its one row. */
export type Refinement<Relation, Row = unknown, Narrowed extends boolean = boolean> = (
  query: Relation extends { many: false; absent: never }
    ? Query<TargetOf<Relation>>
    : Query<TargetOf<Relation>, TargetOf<Relation>["row"], Record<never, never>, Either>,
) => Yields<Row, Narrowed>;

export type IncludeRequests<Model extends ReadableTypes> = {
  readonly [Name in keyof Model["relations"]]?: boolean | Refinement<Model["relations"][Name]>;
};

/** Makes a name that is not a relation an error, which a constraint alone would not. */
export type OnlyRelations<Model extends ReadableTypes, Requests> = {
  readonly [Name in Exclude<keyof Requests, keyof Model["relations"]>]: never;
};

export type Holding<Relation, Row, Narrowed> = Relation extends { many: true }
  ? Row[]
  : Row | Relation[keyof Relation & "absent"] | (true extends Narrowed ? null : never);

type Related<Relation, Request> = Request extends (
  query: never,
) => Yields<infer Row, infer Narrowed>
  ? Holding<Relation, Row, Narrowed>
  : Request extends true
    ? Holding<Relation, TargetOf<Relation>["row"], false>
    : undefined;

export type Included<Model extends ReadableTypes, Requests> = {
  -readonly [Name in keyof Requests & keyof Model["relations"]]: Related<
    Model["relations"][Name],
    Requests[Name]
  >;
};

export type FieldValue<Model extends ReadableTypes, Field extends string> = ValueAt<
  Model["row"],
  Field
>;

export type Grouped<Model extends ReadableTypes, Field extends string> = {
  [Name in Field]: FieldValue<Model, Name>;
};

export type Total<Value> = TotalRequest & Yields<Value>;

/** Makes the totals for `aggregate` and `groupBy`. All but `count` are null where there is no value. */
export interface Totals<Model extends ReadableTypes> {
  /** The rows, or the values of a field that are not null. */
  count(field?: Model["ordered"]): Total<number>;
  sum<Field extends Model["numeric"]>(field: Field): Total<FieldValue<Model, Field> | null>;
  avg<Field extends Model["numeric"]>(
    field: Field,
  ): Total<Average<NonNullable<FieldValue<Model, Field>>> | null>;
  min<Field extends Model["ordered"]>(field: Field): Total<FieldValue<Model, Field> | null>;
  max<Field extends Model["ordered"]>(field: Field): Total<FieldValue<Model, Field> | null>;
}

export type TotalValues<Requests> = {
  [Name in keyof Requests]: Requests[Name] extends Yields<infer Value> ? Value : never;
};

export interface LockOptions {
  /** Leaves out rows that another transaction has locked. */
  readonly skipLocked?: boolean;
  /** Fails with `timeout` at once instead of waiting for such rows. */
  readonly noWait?: boolean;
}
