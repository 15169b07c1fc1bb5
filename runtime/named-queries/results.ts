import { mapRows } from "../catalog/row-mapper.js";
import { QueryError } from "../errors.js";
import type { Row } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";
import type { PreparedQuery } from "./prepare.js";

/** The last statement's rows, or where the query declares none, its count. */
export type Outcome = readonly RawRow[] | number;

export function decodeRows({ definition, row }: PreparedQuery, raws: readonly RawRow[]): Row[] {
  return mapRows(definition.name, row!.columns, row!.map, raws);
}

/** The rows in the form that the query declares. */
export function resultOf(query: PreparedQuery, raws: Outcome): unknown {
  if (typeof raws === "number") return raws;
  const { name, result, key, value } = query.definition;
  if (raws.length > 1 && (result === "one" || result === "value")) {
    throw new QueryError(`${name} must give one row at most, but found ${raws.length}.`);
  }
  const rows = decodeRows(query, raws);
  if (result === "rows") return rows;
  if (key === undefined) return rows[0] ? itemOf(rows[0], value) : null;

  const map = new Map<unknown, unknown>();
  for (const row of rows) {
    const group = map.get(row[key]) as unknown[] | undefined;
    if (result === "group" && group) group.push(itemOf(row, value));
    else if (result === "group") map.set(row[key], [itemOf(row, value)]);
    else if (!map.has(row[key])) map.set(row[key], itemOf(row, value));
    else
      throw new QueryError(
        `${name} found two rows with the same ${key}. Use group(...) to keep both.`,
        { fields: [key] },
      );
  }
  return map;
}

function itemOf(row: Row, value: string | undefined): unknown {
  return value === undefined ? row : row[value];
}
