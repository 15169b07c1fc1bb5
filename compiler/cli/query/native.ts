import { codeTokens, isWord } from "../../../runtime/for-compiler.js";
import { dialects } from "../../dialects/index.js";
import type { CheckedProject } from "../../project/load.js";
import type { DatabaseOptions } from "../database.js";
import { UsageError } from "../failure.js";
import { withProjectDatabase } from "../open-project.js";
import type { Outcome } from "./output.js";

/** Sends one statement as it is, whatever state the migrations are in. */
export async function runNative(
  project: CheckedProject,
  sql: string,
  options: DatabaseOptions,
): Promise<Outcome> {
  const { columns, rows, changes } = await withProjectDatabase(
    project,
    options,
    async ({ scope }) => {
      const { syntax } = dialects[scope.session.catalog.dialect.name].sql;
      const tokens = codeTokens(sql, syntax);
      if (tokens.slice(0, -1).some(({ text }) => text === ";") && !syntax.hasBody(tokens)) {
        throw new UsageError("Native SQL runs one statement at a time.");
      }
      return scope.describe({ sql, writes: !isWord(tokens[0], "SELECT") }, []);
    },
    { checkMigrations: false },
  );
  if (columns.length === 0) return { count: changes };

  const cells = rows.map((row) =>
    columns.map(({ decode }, at) => (row[at] === null ? null : decode(row[at]))),
  );
  const names: string[] = [];
  for (const { name } of columns) {
    let free = name;
    for (let count = 2; names.includes(free); count++) free = `${name}_${count}`;
    names.push(free);
  }
  const json = cells.map((row) => Object.fromEntries(names.map((name, at) => [name, row[at]])));
  return { columns: names, cells, json };
}
