import type { OperationNode } from "kysely";
import type { Catalog } from "../catalog/catalog.js";
import { decodeAs } from "../catalog/row-mapper.js";
import type { DescribedResult } from "../contracts/connection.js";
import { setOwn, type Row } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";
import { columnsOfModel, Sources } from "./sources.js";

/** Gives each value its field's type, where the query or the database says which field that is. */
export function resultDecoder(
  catalog: Catalog,
  query: OperationNode,
  columns: DescribedResult["columns"],
): (raw: RawRow) => Row {
  const outputs = new Sources(catalog).outputs(query);
  // A later column hides an earlier one of its name, as `selectAll()` over a join may give.
  const visible = new Map(columns.map((column, at) => [column.name, { ...column, at }]));
  const readers = [...visible.values()].map(({ name, origin, decode, at }) => {
    const source = origin && catalog.modelOfTable(origin.table);
    const known = outputs.get(name) ?? (source && columnsOfModel(source).get(origin.column));
    const read = known ? (raw: unknown) => decodeAs(known.model.name, known.column, raw) : decode;
    return { name, read, at };
  });
  return (raw) => {
    const row: Row = {};
    // An outer join makes nulls of required fields too.
    for (const { name, read, at } of readers) {
      setOwn(row, name, raw[at] === null ? null : read(raw[at]));
    }
    return row;
  };
}
