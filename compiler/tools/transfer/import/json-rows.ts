import {
  getOwn,
  isRecord,
  jsonFault,
  losesSomething,
  parseJson,
  parseMarked,
  setAt,
  setOwn,
  STRING_OR_NUMBER,
  stringifyMarked,
  valueAt,
  type FormColumn,
  type FormModel,
  type Row,
} from "../../../../runtime/for-compiler.js";
import { ReadRow, type Naming } from "./cells.js";
import type { Conventions } from "./conventions.js";
import { Headings } from "./header.js";
import { Splitter, type JsonRecord } from "./json-values.js";
import { withoutExponent } from "./numbers.js";
import type { RowReader } from "./row-reader.js";

const SPELLED_AS_IN_CELLS = new Set([
  "date",
  "time",
  "datetime",
  "enum",
  "bool",
  "int",
  "long",
  "float",
]);

/** For JSON and JSON Lines alike. */
export function jsonReader(model: FormModel, conventions: Conventions): RowReader {
  const headings = new Headings(model);
  const members = new Set(model.members.map(({ field }) => field.name));

  /** Keys may be spelled as a header's are. */
  function place(given: Row, plain: Row): Row {
    const keys = Object.keys(given);
    // These first, so that a group does not replace a member that `home.city` has set.
    for (const key of keys) if (members.has(key)) setOwn(plain, key, given[key]);
    for (const key of keys) {
      if (members.has(key)) continue;
      const column = headings.find(key);
      if (column && valueAt(plain, column.path) === undefined)
        setAt(plain, column.path, given[key]);
      else if (!conventions.options.ignoreUnknown) setOwn(plain, key, given[key]);
    }
    return plain;
  }

  function namingOf(given: Row, column: FormColumn): Naming | undefined {
    if (!model.referenceOf(column)) return undefined;
    const key = Object.keys(given).find((each) => headings.find(each) === column);
    return key === undefined ? undefined : headings.namingUnder(key, column);
  }

  function read({ line, text }: JsonRecord): ReadRow {
    const row = new ReadRow(line, text.length);
    let parsed: unknown;
    try {
      parsed = JSON.parse(text);
      place(parsed as Row, row.plain);
    } catch (error) {
      // The parser's account may quote the row.
      const hasSecrets = model.columns.some(({ field }) => field.secret);
      const detail = hasSecrets ? "" : ` (${jsonFault(error)})`;
      row.problems.push({ field: "", message: `This is not valid JSON${detail}.` });
    }
    let digits: Row | undefined;
    let marked: Row | undefined;
    for (const column of model.columns) {
      const { field, path } = column;
      const value = valueAt(row.plain, path);
      if (value === undefined) continue;
      const naming = typeof value === "string" && namingOf(parsed as Row, column);
      if (field.generated === "always") leaveOut(row.plain, column);
      else if (naming) row.readLater(column, value, naming, conventions);
      else if (needsDigits(column, value)) {
        digits ??= place(JSON.parse(withNumbersQuoted(text)) as Row, {});
        setAt(row.plain, path, valueAt(digits, path));
      } else if (field.type === "json" && (marked || losesSomething(text, parsed))) {
        marked ??= place(parseMarked(text) as Row, {});
        setAt(row.plain, path, parseJson(stringifyMarked(valueAt(marked, path))));
      } else if (typeof value === "string" && !field.list && SPELLED_AS_IN_CELLS.has(field.type)) {
        row.readCell(column, value, conventions);
      }
    }
    return row;
  }

  return async function* (chunks) {
    const splitter = new Splitter();
    for await (const chunk of chunks) {
      for (const record of splitter.split(chunk)) yield () => read(record);
    }
    splitter.finish();
  };
}

/** `JSON.parse` has rounded such a number to a double, so its digits are taken from the text. */
function needsDigits({ field }: FormColumn, value: unknown): boolean {
  const isExact = field.type === "bigint" || field.type === "decimal";
  return isExact && [value].flat().some((item) => typeof item === "number");
}

function withNumbersQuoted(json: string): string {
  return json.replace(STRING_OR_NUMBER, (token, number?: string) =>
    number ? `"${withoutExponent(number) ?? number}"` : token,
  );
}

function leaveOut(plain: Row, { path, field }: FormColumn): void {
  const group = valueAt(plain, path.slice(0, -1));
  if (isRecord(group) && getOwn(group, field.name) !== undefined) delete group[field.name];
}
