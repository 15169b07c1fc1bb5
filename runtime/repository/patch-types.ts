import type { WriteOperator } from "../values/write-operators.js";
import type { Below, Head } from "./unique-types.js";

type OperatorFor<Value> = Value extends readonly (infer Item)[]
  ? WriteOperator<"list", Item | readonly Item[]>
  : Value extends number | bigint | string
    ? WriteOperator<"sum", Value> | WriteOperator<"product", Value | number>
    : never;

type WithOperators<Update, Path> = {
  [Name in keyof Update]: Name extends Path
    ? Update[Name] | OperatorFor<Update[Name]>
    : Name extends Head<Path>
      ? WithOperators<Update[Name], Below<Path, Name & string>>
      : Update[Name];
};

/** What release 0.1 generated does not say which fields take an operator. */
type Operable<Types> = Types extends { operable: infer Path }
  ? Path
  : Types[keyof Types & "numeric"];

export type Operating<Types> = WithOperators<Types[keyof Types & "update"], Operable<Types>>;

/** An update in which numbers and lists may also be operators, such as `increment(1)`. */
export type Patch<Types extends { update: object }> = Types["update"] | Operating<Types>;

export interface Returning {
  /** Gives the rows, with the query's order, fields and includes, in place of their number. */
  readonly returning: true;
}
