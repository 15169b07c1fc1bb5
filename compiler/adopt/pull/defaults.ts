import { spellName, spellString } from "../../../grammar/index.js";
import { isWord, parseInstant, unquote, type SqlToken } from "../../../runtime/for-compiler.js";
import type { CatalogColumn } from "../../contracts/catalog.js";
import type { ColumnReading } from "../../contracts/puller.js";
import type { ValueType } from "../../schema/types.js";
import type { DraftField } from "../draft.js";
import { jsonLiteral } from "../json-literal.js";
import type { Source } from "./source.js";
import { SqlText } from "./sql-text.js";

const MILLISECONDS = { epochMillis: 1, epochSeconds: 1000 };

export async function readDefault(
  source: Source,
  table: string,
  column: CatalogColumn,
  reading: ColumnReading,
): Promise<Pick<DraftField, "defaults" | "columnDefault">> {
  if (column.default === undefined) return { defaults: [] };
  const text = new SqlText(column.default, source);
  const tokens = text.bare();
  if (tokens.length === 1 && isWord(tokens[0], "NULL")) return { defaults: [] };
  if (reading.defaultIsUnfit) return { defaults: ["now()"], columnDefault: text.verbatim() };
  const guess =
    literalOf(tokens, reading, source) ?? (await functionOf(source, table, column, reading));
  return { defaults: [...(guess === undefined ? [] : [guess]), text.verbatim()] };
}

/** One of our own functions, if the default is just what we would write for it. */
async function functionOf(
  { sql, spelling }: Source,
  table: string,
  column: CatalogColumn,
  { type, stored }: ColumnReading,
): Promise<string | undefined> {
  const known: [string, string][] = [];
  if (type.kind === "datetime") known.push(["now()", sql.now(stored)]);
  if (type.kind === "uuid" || type.kind === "string") {
    known.push(["uuid()", sql.uuid(4)], ["uuid(7)", sql.uuid(7)]);
  }
  for (const [call, ours] of known) {
    if (await spelling.sameExpression(ours, column.default!, { table, type: column.type }))
      return call;
  }
  return undefined;
}

function literalOf(
  tokens: readonly SqlToken[],
  reading: ColumnReading,
  { reader }: Source,
): string | undefined {
  const { type, stored } = reading;
  const whole = tokens.map(({ text }) => text).join("");
  if (type.kind === "list" && /^array\[\]$/i.test(whole)) return "[]";
  if (type.kind === "bytes" && /^x'[\da-f]*'$/i.test(whole)) return spellString(whole.slice(2, -1));
  const isString = tokens.length === 1 && tokens[0]!.kind === "string";
  if (!isString && !/^([+-]?[\d.]+(e[+-]?\d+)?|true|false)$/i.test(whole)) return undefined;
  const value = isString ? unquote(tokens[0]!) : whole;
  if (reading.members) return spellName(value || "empty");
  if (type.kind !== "list") return constantText(value, type, stored);
  const items = reader.readList(value)?.map((item) => constantText(item, type.element));
  return items?.every((item) => item !== undefined) ? `[${items.join(", ")}]` : undefined;
}

function constantText(
  value: string,
  type: ValueType,
  stored?: ColumnReading["stored"],
): string | undefined {
  switch (type.kind) {
    case "int":
    case "long":
    case "bigint":
    case "float":
    case "decimal":
      return /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(value) ? value : undefined;
    case "bool":
      return String(/^(1|t|true)$/i.test(value));
    case "enum":
      return spellName(value || "empty");
    case "json":
      return jsonLiteral(value);
    case "bytes":
      return spellString(value.replace(/^\\x/, ""));
    case "datetime":
      return instantText(value, stored);
    default:
      return spellString(value);
  }
}

function instantText(value: string, stored: ColumnReading["stored"]): string | undefined {
  const isEpoch = stored === "epochMillis" || stored === "epochSeconds";
  try {
    const date = isEpoch ? new Date(Number(value) * MILLISECONDS[stored]) : parseInstant(value);
    return spellString(date.toISOString().replace(".000Z", "Z"));
  } catch {
    // Such as `infinity`, which stays as SQL.
    return undefined;
  }
}
