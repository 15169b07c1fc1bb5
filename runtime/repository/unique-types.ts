import type { WritableTypes } from "../definitions/model-types.js";

export type Head<Path> = Path extends `${infer First}.${string}` ? First : Path;

export type Below<Path, First extends string> = Path extends `${First}.${infer Rest}`
  ? Rest
  : never;

/** The fields at these paths, nested as they are in the row. A null identifies no row. */
export type ValuesAt<Row, Path> = {
  readonly [Name in Head<Path> & keyof Row & string]: Name extends Path
    ? NonNullable<Row[Name]>
    : ValuesAt<NonNullable<Row[Name]>, Below<Path, Name>>;
};

type Identifying<Row, Filter, Fields> = Fields extends readonly (infer Path)[]
  ? ValuesAt<Row, Path> & Omit<Filter, Head<Path> & string>
  : never;

/** A value for each field of the key or of a unique set, and any filter on the other fields. */
export type UniqueFilter<Types extends WritableTypes> = Identifying<
  Types["row"] & Types["secrets"],
  Types["filter"],
  Types["unique"]
>;
