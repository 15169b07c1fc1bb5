import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import {
  encodePack,
  listNames,
  namesIn,
  PACK_EXTENSION,
  packOf,
  UNRECORDED,
} from "../../../runtime/for-commands.js";
import { diskPartsOf } from "../../../runtime/for-compiler.js";
import { MAIN_STORE } from "../../schema/stores.js";
import { countOf } from "../../util/wording.js";
import { databaseAddress, type DatabaseOptions } from "../database.js";
import { Failure, UsageError } from "../failure.js";
import { noteOwedMigration, requireProject } from "../load-project.js";
import { requireSoundHistory, withMigrations, type MigrateContext } from "../migrate/context.js";
import { replaceFile } from "../replace-file.js";
import { displayPath, note } from "../terminal.js";

export async function run(given: string | undefined, chosen: DatabaseOptions): Promise<void> {
  const options = { ...chosen, store: chosen.store ?? onlyAssetStore(chosen) };
  await withMigrations(options, "read", async (context) => {
    const { url, baseDirectory } = databaseAddress(context.project, options);
    const { scheme, path = "" } = diskPartsOf(url) ?? {};
    if (scheme !== "assets" && scheme !== "json") {
      throw new UsageError(
        `${context.url} is not an asset folder. Choose one with --store or --url, or fill one with \`dsmc data copy\`.`,
      );
    }
    const file = given ?? resolve(baseDirectory, path) + PACK_EXTENSION;
    // A slip of the hand would replace a row's file, or a save.
    if (!file.endsWith(PACK_EXTENSION)) {
      throw new UsageError(`End the file's name with ${PACK_EXTENSION}.`);
    }
    requireMigrated(context);
    const { connection } = context.session;
    await connection.begin({ readOnly: true });
    const pack = await packOf(connection);
    const bytes = await encodePack(pack);
    mkdirSync(dirname(file), { recursive: true });
    await replaceFile(file, bytes);
    const own = pack.tables.filter(({ name }) => !name.startsWith("dsm_"));
    const rows = own.reduce((sum, table) => sum + table.rows.length, 0);
    note(
      `Packed ${countOf(rows, "row")} into ${displayPath(file)} (${countOf(bytes.length, "byte")}).`,
    );
  });
}

function onlyAssetStore({ schema: path }: DatabaseOptions): string | undefined {
  const { settings, stores = [] } = requireProject(path).schema;
  const names = [[MAIN_STORE, settings] as const, ...stores]
    .filter(([, { url }]) => /^assets:/i.test(url.fallback ?? ""))
    .map(([name]) => name);
  if (names.length < 2) return names[0];
  throw new UsageError(`Choose one with --store: ${names.join(" or ")}.`);
}

/** Nothing can migrate a pack, so the program would refuse it. */
function requireMigrated({ project, statuses, url }: MigrateContext): void {
  requireSoundHistory(statuses.filter(({ name }) => name !== UNRECORDED));
  const pending = namesIn(statuses, "pending");
  if (pending.length > 0 && !statuses.some(({ name }) => name === UNRECORDED)) {
    throw new Failure(`${url} has not applied ${listNames(pending)}. Run \`dsmc migrate up\`.`);
  }
  if (statuses.length === 0) {
    throw new Failure(
      `${url} has no tables yet. Run \`dsmc migrate new NAME\` and \`migrate up\`.`,
    );
  }
  noteOwedMigration(project);
}
