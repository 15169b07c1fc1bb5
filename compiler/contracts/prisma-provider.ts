import type { Collations, ColumnReading } from "./puller.js";

/** How Prisma lays out one kind of database. */
export interface PrismaProvider {
  /** What a `datasource` calls it. Messages give the first. */
  readonly names: readonly string[];
  readonly collations?: Collations;
  /** Whether an enum is a type with a name, the type of one column, or plain text. */
  readonly enums: "namedType" | "columnType" | "text";
  /** In bytes. Prisma cuts the names that it derives to this. */
  readonly longestName: number;
  readonly keysAreUnnamed?: true;
  /** Whether the join table of an implicit many-to-many has a key, in today's Prisma. */
  readonly joinTableHasKey: boolean;
  /** Whether a key of one `Int` is numbered even without `autoincrement()`. */
  readonly numbersEveryIntegerKey?: true;
  /** What to tell the user, once for the schema. */
  notes?(setup: PrismaSetup): string[];
  /** Nothing for a native type that Prisma does not have there. */
  column(type: PrismaType, setup: PrismaSetup): PrismaColumn | undefined;
  /** Ours for a URL that the schema spells out, if it may be written down. `folder` is the schema's. */
  url?(text: string, folder: string): string | undefined;
}

export interface PrismaSetup {
  /** Prisma 7 moved the URL out of the schema, and replaced its engine with drivers. */
  readonly usesDrivers: boolean;
}

const SCALARS = [
  "String",
  "Boolean",
  "Int",
  "BigInt",
  "Float",
  "Decimal",
  "DateTime",
  "Json",
  "Bytes",
] as const;

export type PrismaScalar = (typeof SCALARS)[number];

export function isScalar(name: string): name is PrismaScalar {
  return (SCALARS as readonly string[]).includes(name);
}

export interface PrismaType {
  readonly name: PrismaScalar;
  /** `@db.VarChar(9)` is `varchar(9)`. */
  readonly native?: string | undefined;
}

export interface PrismaColumn extends Pick<ColumnReading, "type" | "stored" | "native" | "note"> {
  readonly sqlType: string;
  /** What `now()` gives the column, where that is not plain CURRENT_TIMESTAMP. */
  readonly currentTime?: string;
  /** Prisma's client applies a constant default, and the column has none. */
  readonly takesNoDefault?: boolean;
}
