import type { Executor } from "../../../../runtime/drivers/driver.js";
import { shorten } from "../../../check/naming/shorten.js";
import type { ColumnReader, ColumnReading } from "../../../adopt/pull/puller.js";
import type { Catalog, CatalogColumn, CatalogTable } from "../../introspect/index.js";
import { readCollations, type Collations } from "./collations.js";
import { findMisfits, SPANS, type Misfit } from "./misfits.js";
import { readRemarks } from "./remarks.js";
import { standardTokens } from "./tokens.js";
import { builtInType, shortName, usualType, type Reading } from "./types.js";

export async function pullMysql(executor: Executor, catalog: Catalog): Promise<ColumnReader> {
  const collations = await readCollations(executor, catalog);
  const { remarks, viewsWithOptions } = await readRemarks(executor, catalog);
  const misfits = new Map<CatalogColumn, Misfit>();
  for (const table of catalog.tables) {
    for (const found of await findMisfits(executor, table)) misfits.set(...found);
  }
  // A view may be slow, so it is run only for what a table has or what it may work out itself.
  const possible = [...new Set([SPANS, ...misfits.values()])];
  return {
    remarks: { ...remarks, notes: [...collations.notes, ...remarks.notes] },
    viewsWithOptions,
    collation: collations.isUncollated ? "database" : undefined,
    keysAreUnnamed: true,
    standardTokens,
    readList: () => undefined,
    async readViewColumn({ name }, column) {
      const found = await findMisfits(executor, { name, columns: [column] }, possible);
      return found.get(column)?.instead ?? builtInType(shortName(column.type));
    },
    async readColumn(table, column) {
      const reading = misfits.get(column)?.instead ?? builtInType(shortName(column.type));
      return withStorage(table, column, reading, collations);
    },
  };
}

/** `@native` and `@collate`, each only where the column would be another without it. */
function withStorage(
  table: CatalogTable,
  column: CatalogColumn,
  given: Reading,
  collations: Collations,
): ColumnReading {
  const declared = shortName(column.type);
  const ownCheck = shorten(`dsm_${table.name}_${column.name}`, "_type");
  const impliedCheck = table.checks.find(({ name }) => name === ownCheck);
  const length = impliedCheck && /<= (\d+)\)?$/.exec(impliedCheck.expression)?.[1];
  const reading: Reading = length ? { type: { kind: "string", length: Number(length) } } : given;
  const collation = collations.of(column);
  if (reading.members && collation) {
    const note = "has a collation of its own, so a new member goes into its @native too";
    return { ...reading, native: `${declared} collate ${column.collation}`, note };
  }
  // Without @native, such a column would be a VARCHAR or a VARBINARY.
  if (/^long(text|blob)$/.test(declared) && isKeyed(table, column)) {
    return { ...reading, collation, native: declared.toUpperCase() };
  }
  const isUsual =
    declared === usualType(reading, collations.isUncollated && !collation) &&
    (reading.type.kind !== "bool" || impliedCheck !== undefined || column.computed !== undefined);
  if (isUsual) return { ...reading, collation, impliedCheck };
  // With @native and no @collate, it would follow its table.
  const isLeft = collations.isUncollated || column.collation === undefined || reading.members;
  return {
    ...reading,
    native: declared,
    collation: collation ?? (isLeft ? undefined : { mysql: column.collation }),
  };
}

function isKeyed({ key, indexes }: CatalogTable, { name }: CatalogColumn): boolean {
  const whole = indexes.filter(({ method, traits }) => !method && traits.length === 0);
  return (
    key?.columns.includes(name) === true ||
    whole.some(({ parts }) => parts.some(({ column }) => column === name))
  );
}
