import type { Driver } from "../contracts/driver.js";
import { HISTORY_TABLE } from "../contracts/own-tables.js";
import { MigrationError } from "../errors.js";
import { checksumOf, isDirty, UNRECORDED, type HistoryEntry } from "./history.js";
import { userTables, withSession, type Session, type SessionOptions } from "./session.js";
import {
  asResuming,
  BASELINE_HINT,
  compareHistory,
  describeBlock,
  describeMismatch,
  listNames,
  migrationsFor,
  namesIn,
  settledHistory,
  type Migration,
} from "./status.js";
import type { MigrationBundle, MigrationOptions, PreparedDatabase } from "./types.js";

type Options = Omit<MigrationOptions<never>, "onOpen"> & SessionOptions;

const UNCHANGED: PreparedDatabase = { created: false, applied: [] };
const SKIP_HINT = "To connect regardless, pass `checkMigrations: false`.";

/** Makes sure that a database which has just been opened is the one that the program expects. */
export async function prepareDatabase(
  driver: Driver,
  bundle: MigrationBundle,
  options: Options = {},
): Promise<PreparedDatabase> {
  const migrates = options.migrate === true || options.recreate === true;
  const checks = options.checkMigrations !== false;
  if (!driver.ephemeral && !migrates && !checks) return UNCHANGED;

  const target = driver.dialect.name;
  const ddl = bundle.schema[target];
  if (ddl === undefined) {
    // Only recording gives the earlier migrations their scripts for it.
    const command = driver.ephemeral ? "compile" : "migrate new NAME";
    throw new MigrationError(
      `This URL needs ${target} among the schema's targets. Add it, and run \`dsmc ${command}\`.`,
    );
  }
  return withSession(driver, options, async (session) => {
    if (driver.ephemeral) {
      await session.connection.script(ddl);
      return { created: true, applied: [] };
    }
    if (bundle.owed && options.recreate) return createFromSchema(session, ddl, options);
    if (bundle.owed && checks) {
      throw new MigrationError(
        "The schema is ahead of its migrations: it has changes that none records. " +
          `Run \`dsmc migrate new NAME\`. ${SKIP_HINT}`,
      );
    }
    const migrations = migrationsFor(target, bundle.migrations);
    if (options.recreate) await emptyIfMismatched(session, migrations, options);

    const found = compareHistory(migrations, await settledHistory(session));
    const statuses = migrates ? asResuming(found) : found;
    const block = describeBlock(statuses);
    if (block) throw new MigrationError(block);
    const mismatch = checks ? describeMismatch(statuses) : undefined;
    if (mismatch) throw new MigrationError(`${mismatch} ${SKIP_HINT}`);

    const pending = namesIn(statuses, "pending");
    if (!migrates && pending.length > 0)
      throw new MigrationError(await describeLag(session, pending));
    const due = migrations.filter(({ name }) => pending.includes(name));
    const marksUnfinished = migrates && options.onCreate !== undefined;
    const prepared =
      due.length > 0
        ? await (
            await import("./apply.js")
          ).applyMigrations(session, due, { ...options, marksUnfinished })
        : UNCHANGED;
    return marksUnfinished ? { ...prepared, created: await claimCreation(session) } : prepared;
  });
}

/** An earlier call may have begun the database and failed. Of those that finish it, one is told. */
async function claimCreation(session: Session): Promise<boolean> {
  const { history } = session;
  return (await history.isUnfinished()) && session.atomically(() => history.setUnfinished(false));
}

async function describeLag(session: Session, pending: readonly string[]): Promise<string> {
  const tables = await session.dialect.tableNames(session.connection);
  const adopted = tables.length > 0 && !tables.includes(HISTORY_TABLE);
  return [
    `The database is behind this program: it has not applied ${listNames(pending)}.`,
    "Run `dsmc migrate up`, or connect with `migrate: true`.",
    ...(adopted ? [BASELINE_HINT] : []),
    SKIP_HINT,
  ].join(" ");
}

/** The history remembers the DDL, so that rows last until the schema changes again. */
function createFromSchema(
  session: Session,
  ddl: string,
  options: Options,
): Promise<PreparedDatabase> {
  const checksum = checksumOf(ddl);
  return session.atomically(async () => {
    const entries = await session.history.read();
    const made = entries.find((entry) => entry.name === UNRECORDED && !isDirty(entry));
    if (made?.checksum === checksum) return UNCHANGED;
    await empty(session, entries, options);
    await (await import("./apply.js")).createUnrecorded(session, ddl);
    return { created: true, applied: [] };
  });
}

function emptyIfMismatched(
  session: Session,
  migrations: readonly Migration[],
  options: Options,
): Promise<void> {
  return session.atomically(async () => {
    const entries = await session.history.read();
    const statuses = asResuming(compareHistory(migrations, entries));
    if (describeBlock(statuses) ?? describeMismatch(statuses)) {
      await empty(session, entries, options);
    }
  });
}

async function empty(
  session: Session,
  entries: readonly HistoryEntry[],
  options: Options,
): Promise<void> {
  const tables = await userTables(session);
  if (tables.length > 0 && entries.length === 0) {
    throw new MigrationError(
      `\`recreate\` will not empty a database that DataSmith did not make; this one has ` +
        `${listNames(tables)}. Check the URL, or run \`dsmc migrate reset\`.`,
    );
  }
  if (tables.length > 0) {
    const losses = tables.map((table) => `Drops the table ${table} with its rows.`);
    await options.onDestructiveMigration?.({ losses });
  }
  await session.dialect.dropEverything(session.connection);
}
