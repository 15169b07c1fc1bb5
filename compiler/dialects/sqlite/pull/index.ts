import { select, type Executor } from "../../../../runtime/for-compiler.js";
import type { Catalog, CatalogColumn, CatalogTable } from "../../../contracts/catalog.js";
import type { ColumnReader } from "../../../contracts/puller.js";
import { describeType } from "../../../schema/describe-type.js";
import type { Collation, DatetimeStorage } from "../../../schema/types.js";
import { referredColumn } from "../../shared/referred-column.js";
import { affinityOf } from "../affinity.js";
import { portableType } from "../columns.js";
import { foldCase } from "../introspect/spelling.js";
import { sqliteSql } from "../sql/index.js";
import { impliedType, listedValues } from "./checks.js";
import { declaredForms, formOfDefault, isDatetime, suggestedForms } from "./declared-types.js";
import * as forms from "./forms.js";
import type { Form } from "./forms.js";

const { quoteName } = sqliteSql;

/** For a column whose declaration says nothing, or nothing true. */
const ANY_VALUES = [forms.long, forms.bigint, forms.float, forms.string(), forms.bytes];
/** What a view works out may be whole today and not tomorrow. */
const ANY_RESULTS = [forms.float, forms.bigint, forms.string(), forms.bytes];

/** The values of one column, which are asked about but never loaded. */
class Values {
  readonly #executor: Executor;
  readonly #rows: string;
  readonly #column: string;

  constructor(executor: Executor, table: string, column: string) {
    this.#executor = executor;
    // The column's own collation may be one that only its program has.
    this.#column = `(${quoteName(column)} COLLATE BINARY)`;
    this.#rows = `SELECT 1 FROM ${quoteName(table)} WHERE ${this.#column} IS NOT NULL`;
  }

  async exist(condition = "TRUE"): Promise<boolean> {
    return (await select(this.#executor, `${this.#rows} AND ${condition} LIMIT 1`)).length > 0;
  }

  async firstFitting(candidates: readonly Form[]): Promise<Form | undefined> {
    for (const form of candidates) {
      if (!(await this.exist(`(${form.fits(this.#column)}) IS NOT TRUE`))) return form;
    }
    return undefined;
  }
}

export async function pullSqlite(executor: Executor, catalog: Catalog): Promise<ColumnReader> {
  const usual = await usualStorage(executor, catalog);

  async function readValues(table: string, column: CatalogColumn, others: Form[]): Promise<Form> {
    const values = new Values(executor, table, column.name);
    if (!(await values.exist())) return withoutRows(column, usual);
    const declared = declaredForms(column);
    const form = await values.firstFitting([...suggestedForms(column), ...declared]);
    if (form) return form;
    const loose = await values.firstFitting(
      affinityOf(column.type) === "TEXT" ? [forms.string(), forms.bytes] : others,
    );
    if (!loose)
      return {
        ...forms.string(),
        note: "mixes blobs with other values, and its rows with blobs cannot be read",
      };
    const note = `has values that do not fit ${column.type}, so it is ${describeType(loose.type)}`;
    return declared.length > 0 ? { ...loose, note } : loose;
  }

  /** A reference has only some of its target's values, or none, so the target's form comes first. */
  async function readTableValues(table: CatalogTable, column: CatalogColumn): Promise<Form> {
    const own = await readValues(table.name, column, ANY_VALUES);
    const referred = referredColumn(catalog, { table, column });
    if (!referred) return own;
    const theirs = await readValues(referred.table.name, referred.column, ANY_VALUES);
    if (describeType(own.type) === describeType(theirs.type) && own.stored === theirs.stored)
      return own;
    const note = `is ${describeType(theirs.type)}, as ${referred.table.name}.${referred.column.name} is`;
    return (
      (await new Values(executor, table.name, column.name).firstFitting([{ ...theirs, note }])) ??
      own
    );
  }

  const isCollated = catalog.tables.some(({ columns }) => columns.some(collationOf));
  return {
    collations: {
      ...(isCollated && { collation: "database" }),
      like: "ignoreCase",
      nulls: "first",
    },
    remarks: { leftOut: [], notes: await conflictNotes(executor) },
    viewsWithOptions: [],
    readViewColumn: (view, column) => readValues(view.name, column, ANY_RESULTS),
    async readColumn(table, column) {
      const implied = impliedType(table, column);
      if (implied) return { ...implied, collation: collationOf(column) };
      const { type, stored, note } = await readTableValues(table, column);
      const lists = table.checks.map(({ expression }) => listedValues(expression, column));
      const members = type.kind === "string" ? lists.find(Boolean) : undefined;
      // Without `@native`, a length or an enum would ask for a check that the table lacks.
      const needsNative = members || (type.kind === "string" && type.length !== undefined);
      const native = nativeOf(column);
      const isPortable =
        !needsNative && native.toUpperCase().replaceAll(" ", "") === portableType({ type, stored });
      const byDefault = formOfDefault(column);
      return {
        type,
        stored,
        members,
        note,
        native: isPortable ? undefined : native,
        collation: type.kind === "string" ? collationOf(column) : undefined,
        defaultIsUnfit: stored !== undefined && byDefault !== undefined && byDefault !== stored,
      };
    },
    readList: () => undefined,
  };
}

function withoutRows(column: CatalogColumn, usual?: DatetimeStorage): Form {
  const form = usual && isDatetime(column) ? forms.datetimes[usual] : declaredForms(column)[0];
  if (!form)
    return {
      ...forms.string(),
      note: "has no known type and no values, and is taken for text",
    };
  const isGuess = isDatetime(column) && !usual && !formOfDefault(column);
  return {
    ...form,
    note: isGuess
      ? `has no values to show how times are stored, and is taken for ${form.stored}`
      : undefined,
  };
}

/** One program mostly stores all its times one way, so full columns speak for the empty ones. */
async function usualStorage(
  executor: Executor,
  { tables }: Catalog,
): Promise<DatetimeStorage | undefined> {
  const found: DatetimeStorage[] = [];
  for (const table of tables) {
    for (const column of table.columns.filter(isDatetime)) {
      const values = new Values(executor, table.name, column.name);
      const form = (await values.exist())
        ? await values.firstFitting(Object.values(forms.datetimes))
        : undefined;
      if (form?.stored) found.push(form.stored);
    }
  }
  const countOf = (stored: DatetimeStorage): number =>
    found.filter((each) => each === stored).length;
  return [...new Set(found)].sort((a, b) => countOf(b) - countOf(a))[0];
}

/** SQLite takes nearly anything for a type. Of an odd one, only its affinity is kept. */
function nativeOf({ type }: CatalogColumn): string {
  return /^[a-z][\w\s]*(\([\d\s,]+\))?$/i.test(type) ? type.replace(/\s+/g, " ") : affinityOf(type);
}

async function conflictNotes(executor: Executor): Promise<string[]> {
  const tables = await select(executor, "SELECT name, sql FROM sqlite_schema WHERE type = 'table'");
  return tables
    .filter(([, sql]) => /\bON\s+CONFLICT\s+(REPLACE|IGNORE|ROLLBACK|FAIL)\b/i.test(String(sql)))
    .map(
      ([name]) => `table ${String(name)} keeps its ON CONFLICT clause, which the schema cannot say`,
    );
}

function collationOf({ collation }: CatalogColumn): Collation | undefined {
  if (collation === undefined || foldCase(collation) === "binary") return undefined;
  return foldCase(collation) === "nocase" ? "nocase" : { sqlite: collation };
}
