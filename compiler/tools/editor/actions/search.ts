import { and, contains, has, oneOf, or, some } from "../../../../runtime/for-commands.js";
import {
  fromText,
  InvalidValue,
  isNumeric,
  operandCheck,
  setAt,
  type FormColumn,
  type ValueType,
} from "../../../../runtime/for-compiler.js";
import { fieldFilter, type Table } from "../../transfer/table.js";
import { otherSpellings } from "./accents.js";

const MOST_WORDS = 8;

/** Every word is somewhere in what the grid shows of the row. */
export function searchFilter(table: Table, text: string): Promise<unknown> {
  const { dataset, model, definition } = table;
  // No filter can look into another store.
  const references = (definition.references ?? []).filter(
    (each) => dataset.table(each.model).definition.storeName === definition.storeName,
  );
  return eachWord(text, async (word) => {
    const places = await matches(table, model.columns, word);
    for (const { name, model: other } of references) {
      const target = dataset.table(other);
      const title = target.model.columnsNamed(target.definition.title);
      places.push(setAt({}, [name], some(or(...(await matches(target, title, word))))));
    }
    return places;
  });
}

/** Every word is in one of `columns`. */
export function wordsFilter(
  table: Table,
  columns: readonly FormColumn[],
  text: string,
): Promise<unknown> {
  return eachWord(text, (word) => matches(table, columns, word));
}

async function eachWord(
  text: string,
  places: (word: string) => Promise<unknown[]>,
): Promise<unknown> {
  const words = text
    .toWellFormed()
    .split(/[\s\0]+/)
    .filter(Boolean)
    .slice(0, MOST_WORDS);
  const conditions = [];
  for (const word of words) conditions.push(or(...(await places(word))));
  return and(...conditions);
}

async function matches(
  table: Table,
  columns: readonly FormColumn[],
  word: string,
): Promise<unknown[]> {
  const shown = columns.filter(({ hidden, field }) => !hidden && !field.secret);
  const plain = shown.flatMap((column) => {
    const condition = match(column, word);
    return condition === undefined ? [] : [fieldFilter(column, condition)];
  });
  return [...plain, ...(await otherSpellings(table, shown, word))];
}

function match(column: FormColumn, word: string): unknown {
  const { field } = column;
  if (field.list) return field.type === "string" && !field.scalar ? has(word) : undefined;
  if (field.type === "string") return contains(word, { ignoreCase: true });
  if (field.type === "enum" && !field.scalar) {
    const part = word.toLowerCase();
    const named = field.options.filter(({ label }) => label.toLowerCase().includes(part));
    return oneOf(named.map(({ name }) => name));
  }
  const isExact = isNumeric(field) || field.type === "uuid" || field.type === "date";
  return isExact ? exactValue(column, word) : undefined;
}

/** Undefined where the word is no value of the field's type. */
function exactValue({ field, codec }: FormColumn, word: string): unknown {
  try {
    const value = codec.read(fromText(field, word));
    // A converter's own check has run in `read`.
    return field.scalar ? value : operandCheck(field as ValueType)(value);
  } catch (error) {
    if (error instanceof InvalidValue) return undefined;
    throw error;
  }
}
