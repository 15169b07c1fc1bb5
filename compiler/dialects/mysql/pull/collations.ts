import type { Executor } from "../../../../runtime/drivers/driver.js";
import { select, selectTexts } from "../../../../runtime/migrations/plain-sql.js";
import type { Collation } from "../../../model/types.js";
import type { Catalog, CatalogColumn } from "../../introspect/index.js";
import { collationName } from "../sql/text.js";

const OF_TABLES = `
  SELECT table_name, table_collation FROM information_schema.tables WHERE table_schema = database()`;

/** Ours have a name for each server. */
function isOurs(name: string | undefined, collation?: "nocase"): boolean {
  return collationName(collation)
    .split(/[\s`]+/)
    .includes(name ?? "?");
}

export interface Collations {
  /** Whether the schema gets `collation: database`. */
  readonly isUncollated: boolean;
  readonly notes: string[];
  /** What `@collate` must say for a column of text, if anything. */
  of(column: CatalogColumn): Collation | undefined;
}

/** The collation that most columns have goes unsaid, where a column would get it anyway. */
export async function readCollations(executor: Executor, catalog: Catalog): Promise<Collations> {
  const ofTable = new Map((await select(executor, OF_TABLES)) as [string, string][]);
  const [ofDatabase] = await selectTexts(executor, "SELECT @@collation_database");
  const texts = catalog.tables.flatMap((table) =>
    table.columns.filter(({ collation }) => collation).map((column) => ({ table, column })),
  );
  const counts = new Map<string, number>();
  for (const { collation = "" } of texts.map(({ column }) => column)) {
    if (!isOurs(collation, "nocase")) counts.set(collation, (counts.get(collation) ?? 0) + 1);
  }
  const usual = [...counts].toSorted((a, b) => b[1] - a[1])[0]?.[0];
  const isUncollated = usual !== undefined && !isOurs(usual);
  const unsaid = new Set(
    texts
      .filter(({ table, column: { collation } }) =>
        isUncollated ? collation === usual && ofTable.get(table.name) === usual : isOurs(collation),
      )
      .map(({ column }) => column),
  );
  sayAtBothEnds(catalog, unsaid);
  const advice = `and the database's is ${ofDatabase}, which a new table would get`;
  return {
    isUncollated,
    notes:
      isUncollated && usual !== ofDatabase
        ? [`most text has the collation ${usual}, ${advice}`]
        : [],
    of(column) {
      if (column.collation === undefined || unsaid.has(column)) return undefined;
      return isOurs(column.collation, "nocase") ? "nocase" : { mysql: column.collation };
    },
  };
}

/** The two ends of a reference must have the same `@collate`, or none. */
function sayAtBothEnds({ tables }: Catalog, unsaid: Set<CatalogColumn>): void {
  const find = (table: string, name?: string): CatalogColumn[] =>
    tables.find((each) => each.name === table)?.columns.filter((each) => each.name === name) ?? [];
  const pairs = tables.flatMap(({ name, foreignKeys }) =>
    foreignKeys.flatMap(({ columns, table, targetColumns }) =>
      columns.map((column, place) => [...find(name, column), ...find(table, targetColumns[place])]),
    ),
  );
  for (;;) {
    const uneven = pairs.find((ends) => new Set(ends.map((end) => unsaid.has(end))).size > 1);
    if (!uneven) return;
    for (const end of uneven) unsaid.delete(end);
  }
}
