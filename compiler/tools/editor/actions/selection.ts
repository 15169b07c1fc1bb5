import {
  contains,
  endsWith,
  gt,
  gte,
  hasSome,
  lt,
  lte,
  ne,
  some,
  startsWith,
} from "../../../../runtime/for-commands.js";
import {
  InvalidValue,
  setAt,
  type FormColumn,
  type Row,
} from "../../../../runtime/for-compiler.js";
import type { AnyQuery } from "../../transfer/repository.js";
import { fieldFilter, type Table } from "../../transfer/table.js";
import { isSortable, linksInGrid, operatorsFor } from "../operators.js";
import { MOST_ROWS_AT_ONCE, type Filter, type Key, type Selection } from "../protocol.js";
import { malformed, Refused } from "../refused.js";
import { searchFilter } from "./search.js";

const MOST_FILTERS = 100;

const COMPARISONS = {
  is: (value: unknown) => value,
  isNot: ne,
  below: lt,
  atMost: lte,
  above: gt,
  atLeast: gte,
};

export function queryOf(table: Table): AnyQuery {
  if (table.definition.kind === "single") malformed("a single has no list of rows");
  return table.repository.query();
}

export async function selectRows(table: Table, selection: Selection): Promise<AnyQuery> {
  const { search = "", filters = [], sort, deleted } = selection;
  if (typeof search !== "string" || !Array.isArray(filters)) malformed("bad search or filters");
  if (filters.length > MOST_FILTERS) malformed(`it takes up to ${MOST_FILTERS} filters`);
  let query = queryOf(table);
  if (search.trim() !== "") {
    query = table.definition.searchable
      ? table.repository.search(search, { prefix: true })
      : query.where(await searchFilter(table, search));
  }
  for (const filter of filters as Filter[]) query = query.where(conditionOf(table, filter));
  for (const field of sort ? sortFields(table, sort.field) : []) {
    query = query.orderBy(field, sort?.descending ? "desc" : "asc");
  }
  return deleted ? query.onlyDeleted() : query;
}

/** A reference sorts by the title that it shows. No query can look into another store. */
function sortFields({ model, dataset, definition }: Table, field: string): string[] {
  const column = model.column(field);
  const reference = column && model.referenceOf(column);
  const target = reference && dataset.table(reference.model);
  if (!target || target.definition.storeName !== definition.storeName) return [field];
  const title = target.model.columnsNamed(target.definition.title).filter(isSortable);
  return [...title.map(({ name }) => `${reference.name}.${name}`), field];
}

export function columnNamed({ model }: Table, name: string): FormColumn {
  return model.column(name) ?? malformed(`${model.form.name} has no field ${name}`);
}

function conditionOf(table: Table, filter: Filter): Row {
  const { definition, dataset } = table;
  const link = linksInGrid(definition, dataset.definitions).find(
    ({ name }) => name === filter?.field,
  );
  if (link) {
    const key = columnNamed(dataset.table(link.to.model), link.to.to[0] as string);
    return setAt({}, [link.name], some(fieldFilter(key, readValue(key, filter.value))));
  }
  const column = columnNamed(table, filter?.field);
  if (!operatorsFor(column).includes(filter.operator))
    malformed("a filter does not suit its field");
  return fieldFilter(column, operandOf(column, filter));
}

function operandOf(column: FormColumn, { operator, value }: Filter): unknown {
  switch (operator) {
    case "isNull":
      return null;
    case "isNotNull":
      return ne(null);
    case "contains":
    case "startsWith":
      return { contains, startsWith, endsWith }[operator](value as string, { ignoreCase: true });
    case "has":
      return hasSome(readValue(column, [value]) as unknown[]);
    default:
      return COMPARISONS[operator](readValue(column, value));
  }
}

function readValue(column: FormColumn, plain: unknown): unknown {
  try {
    return plain == null ? null : column.codec.read(plain);
  } catch (error) {
    if (!(error instanceof InvalidValue)) throw error;
    throw new Refused(422, `${column.label} ${error.message}.`);
  }
}

export function readTuple(columns: readonly FormColumn[], values: Key): unknown[] {
  if (!Array.isArray(values) || values.length !== columns.length) malformed("a key is incomplete");
  return columns.map((column, at) => readValue(column, values[at]));
}

/** The rows with these keys, soft-deleted or not. */
export function findRows(table: Table, keys: readonly Key[]): Promise<Row[]> {
  return withKeys(table, keys).execute();
}

export function withKeys(table: Table, keys: readonly Key[]): AnyQuery {
  if (table.key.length === 0) malformed(`the rows of ${table.definition.name} have no key`);
  if (!Array.isArray(keys) || keys.length > MOST_ROWS_AT_ONCE) {
    malformed(`it takes up to ${MOST_ROWS_AT_ONCE} keys`);
  }
  const tuples = (keys as Key[]).map((key) => readTuple(table.key, key));
  return table.among(table.key, tuples);
}

export async function findRow(table: Table, key: Key): Promise<Row> {
  if (table.definition.kind === "single") return table.onlyRow();
  const [row] = await findRows(table, [key]);
  if (row) return row;
  throw new Refused(404, "This row is not there any more. Someone may have deleted it.");
}
