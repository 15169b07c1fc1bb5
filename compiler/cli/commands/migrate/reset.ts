import { listNames, upJob, userTables } from "../../../../runtime/for-commands.js";
import { countOf } from "../../../util/wording.js";
import type { DatabaseOptions } from "../../database.js";
import { Failure } from "../../failure.js";
import { noteOwedMigration } from "../../load-project.js";
import { applyAndReport } from "../../migrate/apply.js";
import { withHooks, withMigrations, type MigrateContext } from "../../migrate/context.js";
import { confirm } from "../../prompt.js";
import { requireOwnDatabase } from "../../stores.js";
import { isInteractive, print } from "../../terminal.js";

export function run(options: DatabaseOptions & { readonly yes?: boolean }): Promise<void> {
  requireOwnDatabase(options);
  return withMigrations(options, "write", async (context) => {
    const { project, session, url } = context;
    // A migration that cannot be loaded or read should stop this before anything is dropped.
    const migrations = await Promise.all(context.migrations.map((one) => withHooks(project, one)));
    for (const migration of migrations) upJob(session, migration);
    if (!options.yes) await askFirst(context);

    await session.atomically(() => session.dialect.dropEverything(session.connection));
    print(`Emptied ${url}`);
    await applyAndReport(session, migrations);
    noteOwedMigration(project);
  });
}

async function askFirst({ session, url }: MigrateContext): Promise<void> {
  const tables = await userTables(session);
  const listed = tables.length > 0 ? ` (${listNames(tables)})` : "";
  const warning = `This drops everything in ${url}: ${countOf(tables.length, "table")}${listed}.`;
  if (!isInteractive()) {
    throw new Failure(`${warning} There is no terminal to ask on: to go ahead, pass --yes.`);
  }
  if (!(await confirm(`${warning} Go ahead?`))) throw new Failure("Nothing was changed.");
}
