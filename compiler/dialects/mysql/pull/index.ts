import type { Executor } from "../../../../runtime/for-compiler.js";
import type {
  Catalog,
  CatalogCheck,
  CatalogColumn,
  CatalogTable,
} from "../../../contracts/catalog.js";
import type { ColumnReader, ColumnReading } from "../../../contracts/puller.js";
import { referredColumn } from "../../shared/referred-column.js";
import { ownCheckName, REQUIRED_CHECK_SUFFIX, TYPE_CHECK_SUFFIX } from "../layout.js";
import { commonCollation, ownCollation } from "./collations.js";
import { findMisfits, SPANS, type Misfit } from "./misfits.js";
import { readRemarks } from "./remarks.js";
import { standardTokens } from "./tokens.js";
import { builtInType, shortName, usualType, type Reading } from "./types.js";

export async function pullMysql(executor: Executor, catalog: Catalog): Promise<ColumnReader> {
  const common = commonCollation(catalog);
  const misfits = new Map<CatalogColumn, Misfit>();
  for (const table of catalog.tables) {
    for (const found of await findMisfits(executor, table)) misfits.set(...found);
  }
  // A view may be slow, so it is run only for what a table has or what it may work out itself.
  const possible = [...new Set([SPANS, ...misfits.values()])];
  return {
    ...(await readRemarks(executor, catalog)),
    collations: { mysqlCollation: common, nulls: "first" },
    keysAreUnnamed: true,
    standardTokens,
    readList: () => undefined,
    async readViewColumn({ name }, column) {
      const found = await findMisfits(executor, { name, columns: [column] }, possible);
      return found.get(column)?.instead ?? builtInType(shortName(column.type));
    },
    async readColumn(table, column) {
      const referred = referredColumn(catalog, { table, column });
      const inherited = referred && misfits.get(referred.column)?.instead;
      const reading =
        misfits.get(column)?.instead ??
        (inherited ? { type: inherited.type } : builtInType(shortName(column.type)));
      const required = ownCheck(table, column, REQUIRED_CHECK_SUFFIX);
      return {
        ...withStorage(table, column, reading, common),
        ...(required && { impliedCheck: required, isRequired: true }),
      };
    },
  };
}

/** `@native` and `@collate`, each only where the column would be another without it. */
function withStorage(
  table: CatalogTable,
  column: CatalogColumn,
  given: Reading,
  common: string | undefined,
): ColumnReading {
  const declared = shortName(column.type);
  const impliedCheck = ownCheck(table, column, TYPE_CHECK_SUFFIX);
  const length = impliedCheck && /<= (\d+)\)?$/.exec(impliedCheck.expression)?.[1];
  const reading: Reading = length ? { type: { kind: "string", length: Number(length) } } : given;
  const collation = ownCollation(column, common);
  if (reading.members && !collation) return reading;
  if (reading.members) {
    const note = "has a collation of its own, so a new member goes into its @native too";
    return { ...reading, native: `${declared} collate ${column.collation}`, note };
  }
  const { kind } = reading.type;
  const isUsual =
    declared === usualType(reading) &&
    // In an index, it would be a VARCHAR or a VARBINARY.
    !(/^long(text|blob)$/.test(declared) && isKeyed(table, column)) &&
    (kind !== "bool" || impliedCheck !== undefined || column.computed !== undefined);
  if (isUsual) return { ...reading, collation, impliedCheck };
  // With @native and neither @collate nor the setting, it would follow its table.
  const stated = common === undefined && column.collation ? { mysql: column.collation } : undefined;
  return { ...reading, native: declared, collation: collation ?? stated };
}

/** A check that our own DDL adds for the column. */
function ownCheck(
  table: CatalogTable,
  column: CatalogColumn,
  suffix: string,
): CatalogCheck | undefined {
  const wanted = ownCheckName(table, column, suffix);
  return table.checks.find(({ name }) => name === wanted);
}

function isKeyed({ key, indexes }: CatalogTable, { name }: CatalogColumn): boolean {
  const whole = indexes.filter(({ method, traits }) => !method && traits.length === 0);
  return (
    key?.columns.includes(name) === true ||
    whole.some(({ parts }) => parts.some(({ column }) => column === name))
  );
}
