import type { AnyModelDefinition } from "../definitions/definition.js";
import { storedColumns, type Group } from "../definitions/layout.js";
import { DataError, DecodeError } from "../errors.js";
import { setOwn, type Row } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";
import { converterFault, InvalidValue } from "../values/invalid-value.js";
import type { Column } from "./column.js";

export type RowMapper = (raw: RawRow) => Row;

type Field = Column | Group<Column>;
type PositionOf = (column: Column) => number;

/** Enough for V8 to have made up its mind about a literal, or to have stopped watching it. */
const WATCHED_ROWS = 20_000;

/** The generated mapper, for a result that has `columns`: all but the secrets, in the model's order. */
export function wholeRowMapper(
  definition: AnyModelDefinition,
  layout: Group<Column>,
  columns = layout.columns,
): RowMapper {
  const readers: Row = {};
  for (const [name, field] of layout.fields) {
    if (field === null) continue;
    const read =
      field.kind === "column"
        ? field.decode
        : fieldReader(field, (column) => columns.indexOf(column));
    setOwn(readers, name, read);
  }
  return keptYoung(definition.mapRow(readers as never) as RowMapper);
}

/**
 * V8 watches the first objects that a literal makes. If they outlive a collection, as those of a
 * large read or a cache do, it puts all later ones in the old heap, and lists take two thirds longer.
 * So the first rows are copies, whose originals die young.
 */
function keptYoung(map: RowMapper): RowMapper {
  let copiesLeft = WATCHED_ROWS;
  return (raw) => {
    if (copiesLeft === 0) return map(raw);
    copiesLeft--;
    return { ...map(raw) };
  };
}

export function fieldsMapper(
  fields: Iterable<readonly [string, Field | null]>,
  positionOf: PositionOf,
): RowMapper {
  const readers = [...fields].flatMap(([name, field]) =>
    field ? [{ name, read: fieldReader(field, positionOf) }] : [],
  );
  return (raw) => {
    const row: Row = {};
    for (const { name, read } of readers) setOwn(row, name, read(raw));
    return row;
  };
}

function fieldReader(field: Field, positionOf: PositionOf): (raw: RawRow) => unknown {
  if (field.kind === "column") {
    const position = positionOf(field);
    return (raw) => field.decode(raw[position]);
  }
  const map = fieldsMapper(field.fields, positionOf);
  if (!field.optional) return map;
  const positions = storedColumns(field).map(positionOf);
  return (raw) => (positions.every((position) => raw[position] === null) ? null : map(raw));
}

/** `columns` are those of the result, in order. They serve only to say which value was bad. */
export function mapRows(
  model: string,
  columns: readonly Column[],
  map: RowMapper,
  raws: readonly RawRow[],
): Row[] {
  let latest: RawRow = [];
  try {
    return raws.map((raw) => map((latest = raw)));
  } catch (error) {
    columns.forEach((column, position) => decodeAs(model, column, latest[position]));
    throw error;
  }
}

/** Decodes one value, and names the model and the field where that fails. */
export function decodeAs(
  model: string,
  column: Pick<Column, "name" | "decode" | "definition">,
  raw: unknown,
): unknown {
  try {
    return column.decode(raw);
  } catch (cause) {
    if (cause instanceof DataError) throw cause;
    const known = cause instanceof InvalidValue;
    const place = [model, column.name, ...(known ? cause.path : [])].join(".");
    const problem = known ? cause.message : converterFault(cause, column.definition);
    throw new DecodeError(`The stored value of ${place} ${problem}`, {
      model,
      fields: [column.name],
      cause: known || column.definition.secret ? undefined : cause,
    });
  }
}
