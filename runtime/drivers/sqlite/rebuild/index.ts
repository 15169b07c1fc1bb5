import type { Connection } from "../../../contracts/connection.js";
import type { RebuildDirective } from "../../../contracts/migration-dialect.js";
import { select } from "../../../contracts/plain-sql.js";
import { quoteName } from "../../../sql-text/quote.js";
import { parseCopy } from "./copy-statement.js";
import { allConstraints, mergeDefinitions } from "./merge-definitions.js";
import { fold } from "./pieces.js";
import { readTable, replaceTable } from "./replace-table.js";
import { parseTable, type Constraint, type TableDefinition } from "./table-definition.js";

/** The rest of a block, which is there for other tools: the runner goes by the live table. */
const RECIPE =
  /^(DROP TABLE|PRAGMA legacy_alter_table|ALTER TABLE "dsm_new_|CREATE (UNIQUE )?INDEX|CREATE TRIGGER "dsm_)/;

/**
 * Carries out a `dsm:rebuild` block, of which it reads the first two statements: the planned table
 * and the copy into it. With `unique`, the block is the DROP INDEX of those columns instead.
 */
export async function rebuildTable(
  connection: Connection,
  directive: RebuildDirective & { readonly unique?: readonly string[] },
  statements: readonly string[],
): Promise<void> {
  if (directive.unique) return dropUnique(connection, directive, directive.unique, statements);
  const [create = "", insert = "", ...rest] = statements;
  const stray = rest.find((statement) => !RECIPE.test(statement));
  if (stray) throw new Error(`this statement has to come after \`dsm:end\`: ${stray}`);
  const live = await readTable(connection, directive.table);
  const planned = parseTable(create);
  const leaving = await unnamedChecks(connection, live.definition, directive);
  await replaceTable(connection, directive, live, {
    name: planned.name,
    merged: mergeDefinitions(live.definition, planned, directive, leaving),
    copy: parseCopy(insert),
  });
}

/** A table that another tool made may have a UNIQUE constraint where ours have an index. */
async function dropUnique(
  connection: Connection,
  { table }: RebuildDirective,
  columns: readonly string[],
  statements: readonly string[],
): Promise<void> {
  const before = await readTable(connection, table);
  for (const statement of statements) await connection.script(statement);
  const live = await readTable(connection, table);
  const hadIndex = live.dependents.length < before.dependents.length;
  if (hadIndex) return;
  const { definition } = live;
  const leaving = allConstraints(definition).filter(
    (each) => each.kind === "UNIQUE" && each.columns.join("\0") === columns.map(fold).join("\0"),
  );
  if (leaving.length === 0) return;
  const nothingElse = { table, columns: [], constraints: [] };
  await replaceTable(connection, nothingElse, live, {
    name: `dsm_new_${table}`,
    merged: mergeDefinitions(definition, definition, nothingElse, leaving),
    copy: { values: [], source: quoteName(table) },
  });
}

/**
 * The checks that have to go from a table that another tool made, and have no name to find them
 * by. Two conditions are the same where they compile to the same program.
 */
async function unnamedChecks(
  connection: Connection,
  live: TableDefinition,
  { table, checks = {} }: RebuildDirective,
): Promise<Constraint[]> {
  const constraints = allConstraints(live);
  const unnamed = constraints.filter(({ kind, name }) => kind === "CHECK" && name === undefined);
  const programOf = async (condition: string): Promise<string> =>
    JSON.stringify(
      await select(connection, `EXPLAIN SELECT ${condition} FROM ${quoteName(table)}`),
    );
  const leaving: Constraint[] = [];
  for (const [name, condition] of Object.entries(checks)) {
    if (constraints.some((constraint) => constraint.name === fold(name))) continue;
    for (const check of unnamed) {
      const own = await programOf(check.text.replace(/^\s*CHECK/i, ""));
      if (own === (await programOf(`(${condition})`))) leaving.push(check);
    }
  }
  return leaving;
}
