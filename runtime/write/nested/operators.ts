// Like the filter operators, these are marked with a symbol, so parsed JSON can never act as one.
import { Request, type WRITE } from "../../values/relation-request.js";

declare const OPERAND: unique symbol;

/**
 * What a write does to one relation. `Names` are the properties of the rows that it was given:
 * TypeScript would not notice a misspelt one inside a call.
 */
export interface RelationWrite<Kind, Rows, Names = never, Options = NoOptions> {
  readonly [WRITE]: Kind;
  readonly [OPERAND]?: { readonly rows: Rows; readonly names: Names; readonly options: Options };
}

export interface NoOptions {
  readonly on?: undefined;
  readonly through?: undefined;
}

type NamesOf<Rows> = Rows extends readonly (infer Row)[]
  ? NamesOf<Row>
  : Rows extends object
    ? keyof Rows & string
    : never;

interface LinkOptions {
  /** For many-to-many: the join rows' own fields. */
  readonly through?: object | undefined;
}

interface MatchOptions extends LinkOptions {
  /** The default is the key if the row gives it, and else the first unique fields that it gives. */
  readonly on?: readonly string[] | undefined;
}

/**
 * Inserts related rows.
 *
 * @example
 * db.cook.insert({ name: "mo", dishes: create([{ title: "soup" }]) });
 */
export function create<const Rows, const Options extends LinkOptions = NoOptions>(
  rows: Rows,
  options?: Options,
): RelationWrite<"create", Rows, NamesOf<Rows>, NoInfer<Options>> {
  return new Request("create", [rows, options]);
}

/** Links stored rows, each named by its key or by an object with a unique set of its fields. */
export function link<const Rows, const Options extends LinkOptions = NoOptions>(
  rows: Rows,
  options?: Options,
): RelationWrite<"link", Rows, never, NoInfer<Options>> {
  return new Request("link", [rows, options]);
}

/** Links the stored rows that have these unique values, as they are, and inserts the others. */
export function linkOrCreate<const Rows, const Options extends MatchOptions = NoOptions>(
  rows: Rows,
  options?: Options,
): RelationWrite<"linkOrCreate", Rows, NamesOf<Rows>, NoInfer<Options>> {
  return new Request("linkOrCreate", [rows, options]);
}

/** Links these rows, and unlinks all that the call does not link. */
export function setLinks<
  const Rows extends readonly unknown[],
  const Options extends LinkOptions = NoOptions,
>(rows: Rows, options?: Options): RelationWrite<"setLinks", Rows, never, NoInfer<Options>> {
  return new Request("setLinks", [rows, options]);
}

/** Takes links away, and keeps the rows. A relation to one row needs no argument. */
export function unlink(): RelationWrite<"unlink", []>;
export function unlink<const Rows>(rows: Rows): RelationWrite<"unlink", [Rows]>;
export function unlink(...operands: unknown[]): RelationWrite<"unlink", unknown[]> {
  return new Request("unlink", operands);
}

/** Updates the linked rows that match a filter. A relation to one row takes just the patch. */
export function updateLinked<const Patch>(
  patch: Patch,
): RelationWrite<"updateLinked", [Patch], [NamesOf<Patch>]>;
export function updateLinked<const Filter, const Patch>(
  filter: Filter,
  patch: Patch,
): RelationWrite<"updateLinked", [Filter, Patch], [NamesOf<Filter>, NamesOf<Patch>]>;
export function updateLinked(
  ...operands: unknown[]
): RelationWrite<"updateLinked", unknown, unknown> {
  return new Request("updateLinked", operands);
}

/** Deletes the linked rows that match a filter. A relation to one row needs no argument. */
export function deleteLinked(): RelationWrite<"deleteLinked", []>;
export function deleteLinked<const Filter>(
  filter: Filter,
): RelationWrite<"deleteLinked", [Filter], NamesOf<Filter>>;
export function deleteLinked(
  ...operands: unknown[]
): RelationWrite<"deleteLinked", unknown, unknown> {
  return new Request("deleteLinked", operands);
}
