import type { OperationNode } from "kysely";
import type { DescribedResult, RawRow } from "../drivers/driver.js";
import type { Catalog } from "../model/catalog.js";
import { decodeAs } from "../model/row-mapper.js";
import { setOwn, type Row } from "../util/objects.js";
import { columnsOfModel, Sources } from "./sources.js";

/** Gives each value its field's type, where the query or the database says which field that is. */
export function resultDecoder(
  catalog: Catalog,
  query: OperationNode,
  columns: DescribedResult["columns"],
): (raw: RawRow) => Row {
  const outputs = new Sources(catalog).outputs(query);
  const readers = columns.map(({ name, origin, decode }) => {
    const source = origin && catalog.modelOfTable(origin.table);
    const known = outputs.get(name) ?? (source && columnsOfModel(source).get(origin.column));
    const read = known ? (raw: unknown) => decodeAs(known.model.name, known.column, raw) : decode;
    return { name, read };
  });
  return (raw) => {
    const row: Row = {};
    // An outer join makes nulls of required fields too.
    readers.forEach(({ name, read }, at) =>
      setOwn(row, name, raw[at] === null ? null : read(raw[at])),
    );
    return row;
  };
}
