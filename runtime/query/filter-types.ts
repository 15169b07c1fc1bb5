// What each kind of field takes in a filter. `Value` includes null where the field is optional.
import type { Comparison, ListOperator, Logic, Quantifier, TextOperator } from "./operators.js";

/** One thing, or `and`, `or` and `not` over such things. */
export type Where<Leaf> = Leaf | Combined<Leaf>;

// An interface may refer to itself where an alias may not.
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Combined<Leaf> extends Logic<Where<Leaf>> {}

export type ValueFilter<Value> = Where<Value | Comparison<NonNullable<Value>>>;

export type TextFilter<Value> = Where<Value | Comparison<string> | TextOperator>;

export type ListFilter<Item, Absent = never> = Where<readonly Item[] | Absent | ListOperator<Item>>;

/** For JSON: whether there is a value. */
export type NullFilter = Where<null>;

/** A row, of which only the key counts, or `some`, `every` or `none`. */
export type OneFilter<Key, Filter> = Where<Key | Quantifier<Where<Filter>>>;

export type ManyFilter<Filter> = Where<Quantifier<Where<Filter>>>;
