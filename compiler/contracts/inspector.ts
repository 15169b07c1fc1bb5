import type { Executor } from "../../runtime/for-compiler.js";
import type { Catalog } from "./catalog.js";

/** Reads one kind of live database, and changes nothing in it. */
export interface Inspector {
  /** Enums are types of their own. */
  readonly hasEnumTypes: boolean;
  /** Migrations find keys, foreign keys and checks by name, so another name is a difference. */
  readonly needsConstraintNames: boolean;
  introspect(executor: Executor): Promise<Catalog>;
  /** Whether this server keeps the names of tables and views without regard to case. */
  ignoresTableCase?(executor: Executor): Promise<boolean>;
  spelling(executor: Executor): Spelling;
}

/** Tells whether two pieces of SQL mean the same. SQL that the database refuses is different. */
export interface Spelling {
  sameType(a: string, b: string): Promise<boolean>;
  /** Takes names, not SQL. */
  sameCollation(a: string | undefined, b: string | undefined): boolean;
  sameExpression(a: string, b: string, place: ExpressionPlace): Promise<boolean>;
  sameQuery(a: string, b: string): Promise<boolean>;
}

export interface ExpressionPlace {
  /** The table whose columns the expression may read. */
  readonly table: string;
  /** The type of the column that takes its value. */
  readonly type?: string;
}
