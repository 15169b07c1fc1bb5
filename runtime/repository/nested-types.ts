// The rows and patches that may write to relations. All is worked out from the relations of a model's
// generated interface, and only for a model that a call writes.
import type { Many, ModelTypes, One, WritableTypes } from "../definitions/model-types.js";
import type { NoOptions, RelationWrite } from "../write/nested/operators.js";
import type { RowFilter } from "../statements/filter-types.js";
import type { Operating } from "./patch-types.js";
import type { ValuesAt } from "./unique-types.js";

/** The side that has the reference, in its own `Fields`. */
export interface Reference<Target, Fields, Required, Absent = never> extends One<Target, Absent> {
  role: "reference";
  fields: Fields;
  required: Required;
}

/** The other side, where `Fields` are the target's. */
export interface HasOne<Target, Fields, Required> extends One<Target, null> {
  role: "referred";
  fields: Fields;
  required: Required;
}

export interface HasMany<Target, Fields, Required> extends Many<Target> {
  role: "referred";
  fields: Fields;
  required: Required;
}

/** `Fields` are those of the join model's two references. */
export interface Through<Target, Join, Fields> extends Many<Target> {
  role: "through";
  fields: Fields;
  join: Join;
}

/** The relations that release 0.1 generated say less, and take no writes. */
interface Writable {
  target: WritableTypes;
  many: boolean;
  role: string;
  fields: string;
}

type Relations<Model extends WritableTypes> = Model["relations"];

type Some<Row, Many> = Many extends true ? Row | readonly Row[] : Row;

/** The relations that a row may write, where the row around it fills the fields `Given`. */
type Open<Model extends WritableTypes, Given> = {
  [Name in keyof Relations<Model>]: Relations<Model>[Name] extends {
    role: "reference";
    fields: Given;
  }
    ? never
    : Relations<Model>[Name] extends { role: string }
      ? Name
      : never;
}[keyof Relations<Model>];

/** The fields of the references that a row must give, by value or by relation. */
type Needed<Relation> = Relation extends { role: "reference"; required: true; fields: infer Fields }
  ? Fields
  : never;

type Either<Model extends WritableTypes, Given> = {
  [Name in Open<Model, Given>]: (
    choice: Relations<Model>[Name] extends {
      role: "reference";
      required: true;
      fields: infer Fields;
    }
      ? Pick<Model["insert"], Exclude<Fields, Given> & keyof Model["insert"]> | Record<Name, object>
      : unknown,
  ) => void;
}[Open<Model, Given>] extends (choice: infer All) => void
  ? All
  : unknown;

type Without<Row, Fields> = [Fields] extends [never] ? Row : Omit<Row, Fields & string>;

type OwnFields<Model extends WritableTypes, Given> = Without<
  Model["insert"],
  Given | Needed<Relations<Model>[keyof Relations<Model>]>
> &
  Either<Model, Given>;

type Inherited<Relation extends Writable> = Relation["role"] extends "referred"
  ? Relation["fields"]
  : never;

type Child<Relation extends Writable> = Some<
  NestedInsert<Relation["target"], Inherited<Relation>>,
  Relation["many"]
>;

type ChildNames<Relation extends Writable> =
  | Exclude<keyof Relation["target"]["insert"], Inherited<Relation>>
  | Open<Relation["target"], Inherited<Relation>>;

type Among<Row, Fields> = Fields extends readonly (infer Path)[] ? ValuesAt<Row, Path> : never;

type Naming<Model extends WritableTypes> =
  | Model[keyof Model & "key"]
  | (Among<Model["row"] & Model["secrets"], Model["unique"]> & Partial<Model["row"]>);

type JoinOption<Fields> =
  Record<never, never> extends Fields
    ? { readonly through?: Fields | undefined; readonly on?: unknown }
    : { readonly through: Fields };

type Joining<Relation> = Relation extends { join: { insert: infer Row }; fields: infer Fields }
  ? JoinOption<Without<Row, Fields>>
  : { readonly through?: undefined; readonly on?: unknown };

type Matching<Relation extends Writable> = Joining<Relation> & {
  readonly on?: Relation["target"]["unique"] | undefined;
};

type Patch<Relation extends Writable> = Relation["target"] extends infer Model extends ModelTypes
  ? Operating<Model>
  : never;

type Filter<Relation extends Writable> = Relation["target"]["filter"];

// Interfaces are worked out only for a call that has such an operator.
/* eslint-disable @typescript-eslint/no-empty-object-type */
interface Create<R extends Writable> extends RelationWrite<
  "create",
  Child<R>,
  ChildNames<R>,
  Joining<R>
> {}
interface LinkOrCreate<R extends Writable> extends RelationWrite<
  "linkOrCreate",
  Child<R>,
  ChildNames<R>,
  Matching<R>
> {}
interface Link<R extends Writable> extends RelationWrite<
  "link",
  Some<Naming<R["target"]>, R["many"]>,
  never,
  Joining<R>
> {}
interface SetLinks<R extends Writable> extends RelationWrite<
  "setLinks",
  readonly Naming<R["target"]>[],
  never,
  Joining<R>
> {}
interface SetNoLinks extends RelationWrite<"setLinks", readonly [], never, NoOptions> {}
interface UnlinkMany<R extends Writable> extends RelationWrite<
  "unlink",
  [Some<Naming<R["target"]>, true>]
> {}
interface UpdateMany<R extends Writable> extends RelationWrite<
  "updateLinked",
  [RowFilter<Filter<R>>, Patch<R>],
  [keyof Filter<R>, keyof Patch<R>]
> {}
interface DeleteMany<R extends Writable> extends RelationWrite<
  "deleteLinked",
  [RowFilter<Filter<R>>],
  keyof Filter<R>
> {}
interface UpdateOne<R extends Writable> extends RelationWrite<
  "updateLinked",
  [Patch<R>],
  [keyof Patch<R>]
> {}
/* eslint-enable @typescript-eslint/no-empty-object-type */

type AddOne<R extends Writable> = Create<R> | Link<R> | LinkOrCreate<R>;
type AddMany<R extends Writable> = AddOne<R> | SetLinks<R> | SetNoLinks;
type ChangeMany<R extends Writable> =
  | AddMany<R>
  | UpdateMany<R>
  | DeleteMany<R>
  | (R extends { required: true } ? never : UnlinkMany<R>);

type Adding<R> = R extends Writable
  ? R["many"] extends true
    ? Some<AddMany<R>, true>
    : AddOne<R>
  : never;

type ChangeOne<R extends Writable> =
  | AddOne<R>
  | UpdateOne<R>
  | (R extends { required: true } ? never : RelationWrite<"unlink", []>)
  | (R extends { required: true; role: "reference" } ? never : RelationWrite<"deleteLinked", []>);

type Changing<R> = R extends Writable
  ? R["many"] extends true
    ? Some<ChangeMany<R>, true>
    : ChangeOne<R>
  : never;

type InsertRelations<Model extends WritableTypes, Given> = {
  readonly [Name in Open<Model, Given>]?: Adding<Relations<Model>[Name]> | undefined;
};

type UpdateRelations<Model extends WritableTypes> = {
  readonly [Name in Open<Model, never>]?: Changing<Relations<Model>[Name]> | undefined;
};

/** A new row with writes to its relations. The row around it fills the fields `Given`. */
export type NestedInsert<Model extends WritableTypes, Given = never> = OwnFields<Model, Given> &
  InsertRelations<Model, Given>;

export type NestedPatch<Model extends ModelTypes> =
  Model["update"] | (Operating<Model> & UpdateRelations<Model>);

export type NestedUpsert<Model extends WritableTypes> = OwnFields<Model, never> &
  UpdateRelations<Model>;
