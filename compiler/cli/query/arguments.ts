import {
  decodeBigint,
  fromHex,
  parseInstant,
  setAt,
  valueAt,
  type Row,
} from "../../../runtime/for-compiler.js";
import { describeType, isMicroseconds } from "../../schema/describe-type.js";
import type { Query } from "../../schema/query.js";
import type { ValueType } from "../../schema/types.js";
import { UsageError } from "../failure.js";

/** Reads `name=value` pairs. The query itself goes on to check each value's range and rules. */
export function readArguments({ name: query, parameters }: Query, written: readonly string[]): Row {
  const given: Row = {};
  const names = parameters.columns.map(({ path }) => path.join("."));
  for (const pair of written) {
    const name = pair.split("=")[0]!;
    const field = pair.includes("=") ? parameters.columns[names.indexOf(name)] : undefined;
    if (!field) {
      const takes =
        names.length > 0 ? names.map((each) => `${each}=...`).join(" ") : "no arguments";
      throw new UsageError(`${query} takes ${takes}, and not ${name}.`);
    }
    if (valueAt(given, field.path) !== undefined) throw new UsageError(`${name} is given twice.`);
    try {
      setAt(given, field.path, readValue(pair.slice(name.length + 1), field.type));
    } catch {
      const form = field.type.kind === "list" ? ", written as a JSON array" : "";
      throw new UsageError(`${name} must be of the type ${describeType(field.type)}${form}.`);
    }
  }
  return given;
}

function readValue(text: string, type: ValueType): unknown {
  switch (type.kind) {
    case "int":
    case "long":
    case "float":
    case "bool":
    case "json":
      return JSON.parse(text);
    case "bigint":
      return decodeBigint(text);
    case "datetime":
      return isMicroseconds(type) ? text : parseInstant(text);
    case "bytes":
      return fromHex(text);
    case "list":
      return (JSON.parse(text) as unknown[]).map((item) => {
        if (type.element.kind === "json") return item;
        // Exact numbers come in quotes, as times and bytes do.
        return typeof item === "string" ? readValue(item, type.element) : item;
      });
    default:
      return text;
  }
}
