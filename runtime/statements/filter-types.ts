// What each kind of field takes in a filter. `Value` includes null where the field is optional.
import type {
  Comparison,
  JsonCondition,
  ListOperator,
  Operator,
  PathOperator,
  TextOperator,
} from "./operators.js";

/** One thing, or `and`, `or` and `not` over such things. */
export type Where<Leaf, Names = string> = Leaf | Combined<Leaf, Names>;

/** A model's filter, alone or combined. */
export type RowFilter<Filter> = Where<Filter, keyof Filter>;

type Quantified<Filter> = Operator<"relation", RowFilter<Filter>, keyof Filter>;

// An interface may refer to itself where an alias may not.
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Combined<Leaf, Names> extends Operator<"logic", Where<Leaf, Names>, Names> {}

/** An operator takes an array literal as read-only, and a custom scalar may be an array. */
type Given<Value> = Value extends readonly (infer Item)[] ? readonly Given<Item>[] : Value;

type Compared<Value> = Given<Value> | Comparison<Given<NonNullable<Value>>>;

export type ValueFilter<Value> = Where<Compared<Value>>;

export type TextFilter<Value> = Where<Compared<Value> | TextOperator>;

export type ListFilter<Item, Absent = never> = Where<
  Given<Item[]> | Absent | ListOperator<Given<Item>>
>;

/** For plain JSON: whether there is a value, `at`, or the operators of a list. */
export type JsonFilter = Where<
  null | PathOperator | Operator<"list" | "relation", JsonCondition, string>
>;

/** For a list of typed documents. */
export type DocumentsFilter<Filter> = Where<null | Operator<
  "relation",
  Where<Filter, MembersOf<Filter>>,
  MembersOf<Filter>
>>;

/** Of any variant, where the document is a union. */
type MembersOf<Filter> = Filter extends unknown ? keyof Filter : never;

/** For JSON, in the code that release 0.1 generated: whether there is a value. */
export type NullFilter = Where<null>;

/** A row, of which only the key counts, or `some`, `every` or `none`. */
export type OneFilter<Key, Filter> = Where<Key | Quantified<Filter>>;

export type ManyFilter<Filter> = Where<Quantified<Filter>>;
