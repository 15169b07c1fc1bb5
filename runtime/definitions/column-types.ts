// SQLite's TEXT does not tell a string from a list or a date, so the folder records each type.
import { identity } from "../util/objects.js";
import type { ValueType } from "../values/value-type.js";
import type { ModelDescription } from "./definition.js";
import { layOut } from "./layout.js";

/** By table and then by column, types as `spellType` writes them. */
export type ColumnTypes = ReadonlyMap<string, ReadonlyMap<string, string>>;

const SIMPLE = /^(?:string|int|long|bigint|float|bool|uuid|bytes|date|time|datetime|json)$/;
const DECIMAL = /^decimal\((\d{1,4}), ?(\d{1,4})\)$/;
const DATETIME = /^datetime\((?:(6),?)?(iso|sqlText|epochMillis|epochSeconds)?\)$/;

interface TypeParts {
  readonly type: string;
  readonly precision?: number | undefined;
  readonly scale?: number | undefined;
  readonly stored?: string | undefined;
  readonly list?: boolean | undefined;
  readonly encrypted?: unknown;
}

export function spellType({ type, precision, scale, stored, list, encrypted }: TypeParts): string {
  if (encrypted) return "string";
  const suffix = list ? "[]" : "";
  if (type === "decimal") return `decimal(${precision},${scale})${suffix}`;
  const details = [precision, stored !== "iso" && stored].filter(Boolean);
  if (details.length > 0) return `${type}(${details.join()})${suffix}`;
  return `${type === "enum" ? "string" : type}${suffix}`;
}

export function parseType(spelling: string): ValueType | undefined {
  const element = spelling.replace(/\[\]$/, "");
  const list = element !== spelling && { list: true };
  const [, precision, scale] = DECIMAL.exec(element)?.map(Number) ?? [];
  const [, digits, stored] = DATETIME.exec(element) ?? [];
  if (precision) return { type: "decimal", precision, scale, ...list } as ValueType;
  if (digits) return { type: "datetime", precision: 6, stored, ...list } as ValueType;
  if (stored) return { type: "datetime", stored, ...list } as ValueType;
  return SIMPLE.test(element) ? ({ type: element, ...list } as ValueType) : undefined;
}

/** For a column that the schema does not know: one made by hand, or one of an older schema. */
export function typeOfDeclaration(declared: string): string {
  const lower = declared.toLowerCase();
  if (DECIMAL.test(lower) && parseType(lower)) return lower;
  if (lower.includes("int")) return "bigint";
  if (lower.includes("bool")) return "bool";
  if (lower.includes("blob")) return "bytes";
  return /real|floa|doub|num|dec/.test(lower) ? "float" : "string";
}

export function columnTypesOf(models: readonly ModelDescription[]): ColumnTypes {
  return new Map(
    models.map((model) => {
      const { columns } = layOut(model, identity);
      const types = columns.map(
        ({ sqlName, definition }) => [sqlName, spellType(definition)] as const,
      );
      return [model.table, new Map(types)];
    }),
  );
}
