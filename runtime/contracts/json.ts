import type { Sql } from "../sql-text/fragment.js";

/** A member's name, or an item's place from 0. */
export type JsonStep = string | number;

export type JsonKind = "object" | "array" | "string" | "number" | "boolean" | "null";

/** A place in a document. A name leads nowhere but into an object, and a number into an array. */
export interface JsonNode {
  readonly root: Sql;
  readonly steps: readonly JsonStep[];
}

/** For filters and orders inside JSON. Each value is null where the node is missing. */
export interface JsonDialect {
  /** The root for a column, or for a parameter of JSON text. */
  document(value: Sql, isList: boolean): Sql;
  /** A root again. JSON's null is a value like any other. */
  extract(node: JsonNode): Sql;
  is(node: JsonNode, kind: JsonKind): Sql;
  /** The number of members or items, for a node of that kind. It must not fail for another. */
  size(node: JsonNode, kind: "object" | "array"): Sql;
  /** A table for FROM, with each item's root in the column `item`. Empty for all but an array. */
  items(node: JsonNode): Sql;

  // These compare as columns of their types do, and are null for JSON's null. They take what a
  // reader of a typed document takes, such as a number in quotes.
  text(node: JsonNode): Sql;
  float(node: JsonNode): Sql;
  decimal(node: JsonNode, scale: number): Sql;
  boolean(node: JsonNode): Sql;
  /** From ISO 8601 text in any zone, or in UTC with none, cut to so many decimals of a second. */
  instant(node: JsonNode, digits: 3 | 6): Sql;
}
