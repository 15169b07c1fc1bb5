// The syntax tree of a Prisma schema: https://www.prisma.io/docs/orm/reference/prisma-schema-reference

export type Value =
  /** A number keeps its text, which a double could round. */
  | { readonly kind: "string" | "number"; readonly text: string }
  | { readonly kind: "list"; readonly items: readonly Value[] }
  | { readonly kind: "object" }
  | Call;

/** A name with or without arguments: an attribute, a function, a type or a constant. */
export interface Call {
  readonly kind: "call";
  readonly name: string;
  readonly arguments: readonly { readonly name?: string; readonly value: Value }[];
}

export interface Attributed {
  readonly name: string;
  readonly doc?: string | undefined;
  /** As `file:line`. */
  readonly place: string;
  readonly attributes: readonly Call[];
}

export interface Field extends Attributed {
  readonly type: Call;
  readonly optional: boolean;
  readonly list: boolean;
}

export interface Block extends Attributed {
  readonly keyword: string;
  readonly fields: readonly Field[];
  readonly members: readonly Attributed[];
  readonly settings: ReadonlyMap<string, Value>;
}

/** The schema is at fault, or is for a database that we lack. */
export class PrismaError extends Error {}

export function attributeOf({ attributes }: Attributed, name: string): Call | undefined {
  return attributes.find((attribute) => attribute.name === name);
}

export function argumentOf(call: Call | undefined, name: string): Value | undefined {
  return call?.arguments.find((argument) => argument.name === name)?.value;
}

/** The first argument, which may be written with its name or without. */
export function firstArgument(call: Call | undefined, name?: string): Value | undefined {
  return call?.arguments.find((argument) => argument.name === undefined || argument.name === name)
    ?.value;
}

/** Of a string, a number or a constant. */
export function textOf(value: Value | undefined): string | undefined {
  if (value?.kind === "call") return value.name;
  return value && "text" in value ? value.text : undefined;
}

export function itemsOf(value: Value | undefined): readonly Value[] {
  if (!value) return [];
  return value.kind === "list" ? value.items : [value];
}

/** What `@map` or `@@map` calls it in the database. */
export function databaseName(item: Attributed): string {
  return textOf(firstArgument(attributeOf(item, "map"), "name")) ?? item.name;
}
