// What the other types of queries are built on. None of these refers to `Query` itself.
import type { Expression, ExpressionBuilder, SqlBool } from "kysely";
import type { ReadableTypes } from "../definitions/model-types.js";

export declare const RESULT: unique symbol;

/** What a query gives, and whether a filter or a limit may leave a row out. */
export interface Yields<Item, Narrowed extends boolean = boolean> {
  readonly [RESULT]?: { readonly item: Item; readonly narrowed: Narrowed };
}

/** Over the table's own column names, as in `db.kysely`. */
export type KyselyFilter<Model extends ReadableTypes> =
  | Expression<SqlBool>
  | ((builder: ExpressionBuilder<Model["tables"], keyof Model["tables"]>) => Expression<SqlBool>);

export type TargetOf<Relation> = Relation extends { target: infer Target extends ReadableTypes }
  ? Target
  : never;

/** The average of decimals is a decimal; any other is a number. */
export type Average<Value> = Value extends string ? string : number;
