import {
  fromText,
  InvalidValue,
  isNumeric,
  refuse,
  type FormColumn,
  type Json,
  type Labelled,
  type ValueField,
} from "../../../../runtime/for-compiler.js";
import { DATE_ORDERS, DECIMAL_MARKS } from "../../transfer/formats.js";
import { cellValue, optionNamed, standsForNull } from "../../transfer/import/cells.js";
import { Conventions } from "../../transfer/import/conventions.js";
import { plainNumber } from "../../transfer/import/numbers.js";
import { ReferenceNames } from "../../transfer/import/reference-names.js";
import { plainValues, type Table } from "../../transfer/table.js";
import { decimalText, fractionOf, plus, times, type Fraction } from "../arithmetic.js";
import type { CellInput, Key, Locale } from "../protocol.js";
import { malformed } from "../refused.js";
import { findRow } from "./selection.js";

/** `+5` and `-5` are numbers, so adding is spelled `+=5`. */
const CHANGE = /^(?:([+-])=?\s*(.+?)\s*%|([+-])=\s*(.+)|([*/])=?\s*(.+))$/;
/** More than the smallest float has. */
const FLOAT_DECIMALS = 340;

/** Reads what is put in the grid's cells as an import would, and in the ways of the page's locale. */
export class CellReader {
  readonly #table: Table;
  readonly #conventions: Conventions;
  readonly #names: ReferenceNames;
  readonly #sources = new Map<string, ReturnType<typeof findRow>>();

  constructor(table: Table, locale: Locale) {
    const { dates, decimal, timeZone } = locale ?? malformed("it has no locale");
    if (!DATE_ORDERS.includes(dates) || !DECIMAL_MARKS.includes(decimal)) malformed("bad locale");
    this.#table = table;
    // The grid shows a decimal point everywhere, so where a comma is usual either may be meant.
    this.#conventions = new Conventions({
      dates,
      timeZone,
      decimal: decimal === "point" ? decimal : undefined,
    });
    this.#conventions.usualMark = decimal;
    this.#names = new ReferenceNames(table, this.#conventions);
  }

  /** `current` is absent in a new row, and so is the result where the field gets its default. */
  async read(column: FormColumn, input: CellInput, current?: Json): Promise<Json | undefined> {
    if (input === null) return blankOf(column, current);
    if ("value" in input) return input.value;
    if ("like" in input) return this.#valueIn(input.like, column);
    const isTyped = "typed" in input;
    const text = isTyped ? input.typed : input.pasted;
    if (typeof text !== "string") malformed("a cell is not text");
    // A spreadsheet does not tell empty text from null.
    if (text === "" && current === "") return current;
    if (text === "" || standsForNull(column, text)) return blankOf(column, current);
    if (this.#table.model.referenceOf(column))
      return this.#names.keyFor(column, text, "title", current);
    const { field } = column;
    try {
      const change = isTyped && isNumeric(field) && !field.list && CHANGE.exec(text.trim());
      if (change) return this.#changed(field, change, current ?? null);
      if (isTyped && field.type === "enum" && !field.list) return completed(field.options, text);
      return cellValue(field, text, this.#conventions);
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      // An import's advice is about its options.
      return refuse(
        error.message
          .replace(/, as --decimal says$/, "")
          .replace(/Say which mark.*/, "End a fraction with a 0, or leave the thousands mark out")
          .replace(/Say which: --dates.*/, "Write the year first"),
      );
    }
  }

  async #valueIn(key: Key, column: FormColumn): Promise<Json> {
    const source = this.#sources.get(JSON.stringify(key)) ?? findRow(this.#table, key);
    this.#sources.set(JSON.stringify(key), source);
    return plainValues(await source, [column])[0] as Json;
  }

  #changed(field: ValueField, change: RegExpExecArray, current: Json): Json {
    const [sign, text = ""] = change.slice(1).filter((part) => part !== undefined);
    const amount = fractionOf(plainNumber(text, { type: "float" }, this.#conventions));
    if (!amount) refuse("must be a change such as +10%, +=5 or *2");
    if (current === null) return null;
    const value = fractionOf(String(current)) ?? refuse("cannot be worked out from this cell");
    const signed = times(amount, { above: sign === "-" ? -1n : 1n, below: 1n });
    let result: Fraction;
    if (change[1]) result = plus(value, times(value, { ...signed, below: signed.below * 100n }));
    else if (change[3]) result = plus(value, signed);
    else result = times(value, sign === "*" ? amount : inverse(amount));
    const scale =
      field.type === "decimal" ? field.scale : field.type === "float" ? FLOAT_DECIMALS : 0;
    return fromText(field, decimalText(result, scale));
  }
}

function inverse({ above, below }: Fraction): Fraction {
  if (above === 0n) refuse("divides by zero");
  return above < 0n ? { above: -below, below: -above } : { above: below, below: above };
}

function blankOf({ field, nullable }: FormColumn, current: Json | undefined): Json | undefined {
  if (field.optional || (nullable && current === null)) return null;
  if (current === undefined) return undefined;
  if (field.list) return [];
  return field.type === "string" ? "" : (field.default ?? refuse("is required"));
}

/** The start of a member's name or label is enough, where no other starts so. */
function completed(options: readonly Labelled[], text: string): string {
  const named = optionNamed(options, text);
  if (options.some(({ name }) => name === named)) return named;
  const start = text.trim().toLowerCase();
  const fitting = options.filter(({ name, label }) =>
    [name, label].some((each) => start !== "" && each.toLowerCase().startsWith(start)),
  );
  if (fitting.length > 1) refuse(`could be ${fitting.map(({ label }) => label).join(" or ")}`);
  return fitting[0]?.name ?? text;
}
