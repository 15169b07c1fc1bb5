import type { Connection } from "../../../contracts/connection.js";
import type { RebuildDirective } from "../../../contracts/migration-dialect.js";
import { select } from "../../../contracts/plain-sql.js";
import { quoteName } from "../../../sql-text/quote.js";
import { allConstraints } from "./merge-definitions.js";
import { fold } from "./pieces.js";
import type { Constraint, TableDefinition } from "./table-definition.js";

/**
 * The checks that have to go from a table that another tool made, and have no name to find them
 * by. Two conditions are the same where they compile to the same program.
 */
export async function unnamedChecks(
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
