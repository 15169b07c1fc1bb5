import type { CatalogCheck, CatalogColumn, CatalogTable } from "../../contracts/catalog.js";
import type { ColumnReading, Remarks } from "../../contracts/puller.js";
import { elementOf } from "../../schema/describe-type.js";
import type { ValueType } from "../../schema/types.js";
import type { DraftEnum, DraftField } from "../draft.js";
import { capitalized, fieldName, NameScope, typeName } from "../names.js";
import { readDefault } from "./defaults.js";
import type { Source } from "./source.js";
import { SqlText } from "./sql-text.js";

/** What the steps of one pull share. */
export interface Pulling {
  readonly source: Source;
  /** Of models, views and enums. */
  readonly names: NameScope;
  readonly enums: DraftEnum[];
  readonly impliedChecks: Map<DraftField, CatalogCheck>;
  readonly remarks: Remarks;
}

/** A member is called by its stored text, so that programs see the values that they always have. */
export function membersOf(values: readonly string[]): DraftEnum["members"] {
  const names = new NameScope(values);
  return values.map((value) => ({ value, name: value === "" ? names.take("empty") : value }));
}

export async function tableFields(
  pulling: Pulling,
  table: CatalogTable,
  model: string,
): Promise<DraftField[]> {
  const { source } = pulling;
  const scope = new NameScope();
  const fields: DraftField[] = [];
  const finer: string[] = [];
  for (const column of table.columns) {
    const reading = await source.reader.readColumn(table, column);
    const field: DraftField = {
      ...plainField(pulling, { table: table.name, model, scope }, column, reading),
      ...(await readDefault(source, table.name, column, reading)),
      optional: column.nullable && !reading.isRequired && !table.key?.columns.includes(column.name),
      native: reading.native,
      collation: reading.collation,
      auto: isAuto(table, column),
    };
    if (reading.impliedCheck) pulling.impliedChecks.set(field, reading.impliedCheck);
    if (column.auto === "counterOnly") {
      pulling.remarks.notes.push(
        `column ${table.name}.${column.name} refuses a value that an insert gives, unlike the @auto column of a new database`,
      );
    }
    // Where there is no limit, it is the rows that say what a column holds.
    const digits = reading.type.kind === "datetime" ? source.secondDigits(reading) : 0;
    if (digits > 3 && digits <= 6) finer.push(column.name);
    fields.push(field);
  }
  if (finer.length > 0) {
    pulling.remarks.notes.push(
      `table ${table.name} can hold microseconds in ${finer.join(", ")}: they are kept, but only datetime(6) shows them`,
    );
  }
  for (const [place, { computed }] of table.columns.entries()) {
    if (computed === undefined) continue;
    fields[place]!.computed = new SqlText(computed, source).spellings(fields);
  }
  return fields;
}

interface Owner {
  readonly table: string;
  readonly model: string;
  readonly scope: NameScope;
}

/** What the fields of models and of views have in common. */
export function plainField(
  pulling: Pulling,
  owner: Owner,
  column: CatalogColumn,
  reading: ColumnReading,
): DraftField {
  const name = owner.scope.take(fieldName(column.name));
  if (reading.note)
    pulling.remarks.notes.push(`column ${owner.table}.${column.name} ${reading.note}`);
  return {
    name,
    doc: column.comment,
    column: column.name,
    sqlType: column.type,
    type: reading.members
      ? ownEnum(pulling, owner.model + capitalized(name), reading.members)
      : withEnumName(reading.type, pulling.enums),
    optional: column.nullable,
    stored: reading.stored,
    defaults: [],
    computed: [],
  };
}

/** A key that SQLite numbers unasked is `@auto`, unless it is a reference or was made by us. */
function isAuto(table: CatalogTable, column: CatalogColumn): boolean {
  if (column.auto !== "rowid") return column.auto !== undefined;
  const isReference = table.foreignKeys.some(({ columns }) => columns.includes(column.name));
  return !isReference && column.default === undefined && !table.key?.name?.endsWith("_pkey");
}

/** Columns that allow the same values share one enum. */
function ownEnum({ enums, names }: Pulling, wanted: string, values: readonly string[]): ValueType {
  const members = membersOf(values);
  const twin = enums.find((other) => JSON.stringify(other.members) === JSON.stringify(members));
  const name = twin?.name ?? names.take(typeName(wanted), `${typeName(wanted)}Value`);
  if (!twin) enums.push({ name, members });
  return { kind: "enum", name };
}

function withEnumName(type: ValueType, enums: readonly DraftEnum[]): ValueType {
  const element = elementOf(type);
  if (element.kind !== "enum") return type;
  const named = { ...element, name: enums.find(({ sqlName }) => sqlName === element.name)!.name };
  return type.kind === "list" ? { kind: "list", element: named } : named;
}
