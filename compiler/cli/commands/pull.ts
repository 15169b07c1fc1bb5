import { openDriver } from "../../../runtime/for-commands.js";
import { pull } from "../../adopt/pull/index.js";
import { dialects } from "../../dialects/index.js";
import { loadEnvFiles, urlVariable } from "../env-file.js";
import { Failure, UsageError } from "../failure.js";
import { withoutPassword } from "../passwords.js";
import { note } from "../terminal.js";
import {
  migrationsSetting,
  requireRoomForSchema,
  writeSchema,
  type AdoptOptions,
} from "./pull-output.js";

const VARIABLE = "DATABASE_URL";

export async function run(options: AdoptOptions & { readonly url?: string }): Promise<void> {
  const files = loadEnvFiles([process.cwd()]);
  const url = options.url ?? urlVariable(VARIABLE, files);
  if (!url) throw new UsageError(`Name the database with --url, or set ${VARIABLE}.`);
  requireRoomForSchema(options);
  // The schema will be committed, so it never holds a password.
  const isSecret = withoutPassword(url) !== url;
  const settings = {
    url: { env: VARIABLE, ...(options.url && !isSecret && { fallback: url }) },
    migrations: migrationsSetting(),
  };

  const driver = await openDriver(url, { readOnly: true });
  const pulled = await pull(driver, driver.dialect.name, settings, dialects).finally(() =>
    driver.close(),
  );
  if (pulled.schema.models.size + pulled.schema.views.size + pulled.leftOut.length === 0) {
    throw new Failure("The database has no tables. Nothing was written.");
  }
  await writeSchema(
    pulled,
    "Left unmanaged (migrations leave these alone, and a new database lacks them):",
  );
  if (process.env[VARIABLE] === url) return;
  if (isSecret)
    note(`\nThe URL has a password, so it is not in the schema: set ${VARIABLE} in .env first.`);
  else if (process.env[VARIABLE])
    note(`\n${VARIABLE} is set to another database, and comes before the schema's URL.`);
}
