import {
  fromText,
  InvalidValue,
  isNumeric,
  parseJson,
  setAt,
  type FieldProblem,
  type FormColumn,
  type Json,
  type Labelled,
  type PlainRow,
  type ValueField,
} from "../../../../runtime/for-compiler.js";
import { Ambiguous, type Conventions } from "./conventions.js";
import { plainDate, plainInstant, plainTime } from "./dates.js";
import { quoted } from "./file-error.js";
import { plainNumber } from "./numbers.js";

const TRUE = /^(true|yes|y|t|on|1|x|✓|wahr|ja|vrai|oui|verdadero|s[ií])$/i;
const FALSE = /^(false|no|n|f|off|0|falsch|nein|faux|non|falso)$/i;

/** A reference's cell holds a title or a key. Under the field's own name, a key goes first. */
export type Naming = "title" | "keyFirst";

/** One row of a file, read as far as it can be. */
export class ReadRow {
  readonly line: number;
  /** Of its text. */
  readonly length: number;
  readonly plain: PlainRow = {};
  readonly problems: FieldProblem[] = [];
  /** Cells that only the database can make sense of. */
  readonly named: { column: FormColumn; text: string; naming: Naming }[] = [];
  isAmbiguous = false;

  constructor(line: number, length: number) {
    this.line = line;
    this.length = length;
  }

  readLater(column: FormColumn, text: string, naming: Naming, conventions: Conventions): void {
    try {
      cellValue(column.field, text, conventions);
    } catch (error) {
      // A key such as 1,234 is settled by the rest of the file, as any number is.
      this.isAmbiguous ||= error instanceof Ambiguous;
      if (!(error instanceof InvalidValue)) throw error;
    }
    setAt(this.plain, column.path, text);
    this.named.push({ column, text, naming });
  }

  readCell(column: FormColumn, text: string, conventions: Conventions): void {
    try {
      setAt(this.plain, column.path, cellValue(column.field, text, conventions));
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      this.isAmbiguous ||= error instanceof Ambiguous;
      const subject = column.field.secret ? "the value" : quoted(text);
      // A parser's account of bad JSON quotes it.
      const message = column.field.secret ? error.message.replace(/ \(.*/s, "") : error.message;
      this.problems.push({ field: column.name, message: `${subject} ${message}` });
    }
  }
}

export function standsForNull({ field }: FormColumn, text: string): boolean {
  const holdsText = !field.list && ["string", "bytes", "enum"].includes(field.type);
  return holdsText ? text === "" && field.type === "enum" : /^(null)?$/i.test(text.trim());
}

/** Letter case, spaces and punctuation do not tell names apart. */
export function loosely(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

export function cellValue(field: ValueField, cell: string, conventions: Conventions): Json {
  if (field.list) return listValue(field, cell.trim());
  if (field.type === "string") return cell;
  if (field.type === "enum") return optionNamed(field.options, cell);
  const text = cell.trim();
  if (isNumeric(field)) return fromText(field, plainNumber(text, field, conventions));
  switch (field.type) {
    case "bool":
      return TRUE.test(text) || (FALSE.test(text) ? false : fromText(field, text));
    case "date":
      return plainDate(text, conventions);
    case "time":
      return plainTime(text);
    case "datetime":
      return plainInstant(text, conventions);
    case "bytes":
      return text.replace(/^[\\0]x/, "");
    default:
      return fromText(field, text);
  }
}

/** A JSON array. People write a list of words with commas or semicolons instead. */
function listValue(field: ValueField, text: string): Json {
  if (text.startsWith("[") || (field.type !== "string" && field.type !== "enum")) {
    return parseJson(text);
  }
  const items = text.split(/[,;\n]/).map((item) => item.trim());
  return items
    .filter(Boolean)
    .map((item) => (field.type === "enum" ? optionNamed(field.options, item) : item));
}

export function optionNamed(options: readonly Labelled[], text: string): string {
  if (options.some(({ name }) => name === text)) return text;
  const folded = (word: string): string => word.toLowerCase().replace(/[\s_]/g, "");
  const [found, another] = options.filter(({ name, label }) =>
    [name, label].some((each) => folded(each) === folded(text)),
  );
  return found && !another ? found.name : text;
}
