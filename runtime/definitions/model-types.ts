/** The types of one model, as its generated file gathers them. */
export interface ReadableTypes {
  row: object;
  /** The `@secret` fields, which `row` lacks. Absent where there are none. */
  secrets?: unknown;
  filter: object;
  /** The fields that have an order, as paths such as `home.city`. */
  ordered: string;
  numeric: string;
  relations: object;
  /** Its own Kysely table, by name. */
  tables: object;
}

export interface WritableTypes extends ReadableTypes {
  insert: object;
  /** The sets of fields that identify a row. */
  unique: readonly string[];
}

export interface ModelTypes extends WritableTypes {
  update: object;
  key: unknown;
}

/** A relation to one row. `Absent` is null where there may be none. */
export interface One<Target, Absent = never> {
  target: Target;
  many: false;
  absent: Absent;
}

export interface Many<Target> {
  target: Target;
  many: true;
  absent: never;
}

export type NoRelations = Record<never, never>;

/** The type of the field at a path, with null where an embedded field on the way is optional. */
export type ValueAt<Row, Path extends string> = Path extends keyof Row
  ? Row[Path]
  : Path extends `${infer Head}.${infer Rest}`
    ? Head extends keyof Row
      ? ValueAt<NonNullable<Row[Head]>, Rest> | Extract<Row[Head], null>
      : never
    : never;

/** Shows an intersection as one object type. */
export type Flat<Type> = { [Key in keyof Type]: Type[Key] } & {};
