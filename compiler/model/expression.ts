import type { Constant, ValueType } from "./types.js";

/** A typed expression over the columns of one table. Plain data, so that snapshots can hold it. */
export type Expression = ColumnExpression | ConstantExpression;

export interface Typed {
  readonly type: ValueType;
  readonly nullable: boolean;
}

export interface ColumnExpression extends Typed {
  readonly kind: "column";
  readonly column: string;
}

export interface ConstantExpression extends Typed {
  readonly kind: "constant";
  readonly value: Constant;
}
