import type { Sql } from "../sql-text/fragment.js";

/** What generated code says about a model's `@@search`. */
export interface SearchDefinition {
  readonly name: string;
  readonly columns: readonly string[];
  readonly tokenizer: "unicode61" | "trigram";
  readonly language: string;
}

/** What one database adds to a query to search with. `column` is a column of the model's table. */
export interface SearchSql {
  join(column: (name: string) => Sql): Sql;
  condition(column: (name: string) => Sql): Sql;
  /** Higher for a better match. */
  rank(column: (name: string) => Sql): Sql;
  /** The words and each text that is not null, on a line each. Absent where `||` joins text. */
  lines?(this: void, words: Sql, texts: readonly Sql[]): Sql;
  /** Tells apart the forms that its SQL has for one number of words. */
  readonly shape?: string;
}

export interface SearchRequest {
  readonly definition: SearchDefinition;
  readonly key: readonly string[];
  /** At least one. They hold only letters, marks and digits. */
  readonly words: readonly string[];
  /** The last word may be the start of a longer one. */
  readonly prefix: boolean;
  /** The search runs in a transaction that has written to the table. */
  readonly afterOwnWrites: boolean;
  /** Gives the placeholder for a value. */
  bind(value: string): Sql;
}

export type SearchDialect = (request: SearchRequest) => SearchSql;
