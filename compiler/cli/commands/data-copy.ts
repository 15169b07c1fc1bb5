import {
  applyMigrations,
  checksumOf,
  createUnrecorded,
  listNames,
  namesIn,
  UNRECORDED,
  userTables,
} from "../../../runtime/for-commands.js";
import { parseType } from "../../../runtime/for-compiler.js";
import type { Capabilities } from "../../contracts/capabilities.js";
import { dialects } from "../../dialects/index.js";
import { recordedSnapshot } from "../../migration-planner/index.js";
import { lossyCharacterSet } from "../../schema/character-set.js";
import type { Column, Snapshot, Table } from "../../snapshot/index.js";
import { copyRows, countRows, type CopiedTable } from "../../tools/copy/index.js";
import { countOf } from "../../util/wording.js";
import { describeDifference, describeFinding, findDrift } from "../../verify/index.js";
import { spellColumn } from "../column-types.js";
import { Failure, UsageError } from "../failure.js";
import { interruptible } from "../interrupt.js";
import type { ProjectOptions } from "../load-project.js";
import {
  requireSoundHistory,
  withHooks,
  withMigrations,
  type MigrateContext,
} from "../migrate/context.js";
import { bulleted, print, printJson, warn } from "../terminal.js";
import { anchoredUrl } from "../urls.js";
import { withProgress } from "./data-progress.js";

interface Options extends ProjectOptions {
  readonly from: string;
  readonly to: string;
  readonly replace?: boolean;
  readonly json?: boolean;
}

/** The structure that both ends have. */
interface Stage {
  readonly snapshot: Snapshot;
  /** The migrations that make it. Absent for a schema that no migration records. */
  readonly migrations?: readonly string[];
}

export async function run({ from, to, ...options }: Options): Promise<void> {
  if (from === "" || to === "") throw new UsageError("--from and --to each need a URL.");
  if (anchoredUrl(from, ".") === anchoredUrl(to, ".")) {
    throw new UsageError("--from and --to are the same database.");
  }
  const counts = await interruptible("A copy stores every row or none.", () =>
    withMigrations({ ...options, url: from }, "read", async (source) => {
      const stage = await stageOf(source);
      return withMigrations({ ...options, url: to }, "write", async (target) => {
        refuseMemory(target);
        if (!options.replace) await requireNoRows(target);
        await makeTables(target, stage);
        await warnOfDrift(source, stage);
        const { capabilities } = dialects[target.session.driver.dialect.name];
        const tables = stage.snapshot.tables.map((table) => copiedTable(table, capabilities));
        return withProgress((show) =>
          copyRows(source.session, target.session, tables, show, dialects),
        );
      });
    }),
  );
  const rows = [...counts.values()].reduce((sum, count) => sum + count, 0);
  if (options.json) return printJson({ rows, tables: Object.fromEntries(counts) });
  for (const [table, count] of counts) print(`${table}: ${countOf(count, "row")}`);
  print(`Copied ${countOf(rows, "row")}, and the counts agree.`, "green");
}

function refuseMemory({ session }: MigrateContext): void {
  if (!session.driver.ephemeral) return;
  throw new UsageError("A database in memory starts empty, and ends with this command.");
}

async function stageOf(source: MigrateContext): Promise<Stage> {
  const { project, session, statuses } = source;
  refuseMemory(source);
  if ((await userTables(session)).length === 0) throw new Failure("The source has no tables.");
  const recorded = statuses.filter(({ name }) => name !== UNRECORDED);
  requireSoundHistory(recorded);
  const pending = namesIn(recorded, "pending");
  const applied = project.recorded.filter(({ name }) => !pending.includes(name));
  if (applied.length > 0) {
    return { snapshot: recordedSnapshot(applied), migrations: applied.map(({ name }) => name) };
  }
  // With no history to go by, it is taken to have today's tables.
  const { snapshot, owed } = project.plan;
  return owed ? { snapshot } : { snapshot, migrations: pending };
}

async function requireNoRows({ session }: MigrateContext): Promise<void> {
  const filled: string[] = [];
  for (const table of await userTables(session)) {
    if ((await countRows(session, table)) > 0) filled.push(table);
  }
  if (filled.length === 0) return;
  throw new Failure(
    `The target has rows already, in ${listNames(filled)}. To delete them, pass --replace.`,
  );
}

async function makeTables(target: MigrateContext, { snapshot, migrations }: Stage): Promise<void> {
  const { project, session, statuses } = target;
  if (!migrations) return createSchema(target, snapshot);
  requireSoundHistory(statuses);
  const pending = namesIn(statuses, "pending");
  const ahead = statuses
    .map(({ name }) => name)
    .filter((name) => !pending.includes(name) && !migrations.includes(name));
  if (ahead.length > 0) {
    throw new Failure(
      `The target has applied ${listNames(ahead)}, and the source has not. Migrate the source first.`,
    );
  }
  const due = target.migrations.filter(({ name }) => migrations.includes(name));
  await applyMigrations(session, await Promise.all(due.map((each) => withHooks(project, each))));
}

/** As `recreate` does, so that a program which connects with that keeps the rows. */
function createSchema({ session }: MigrateContext, snapshot: Snapshot): Promise<void> {
  const ddl = dialects[session.driver.dialect.name].createSchema(snapshot);
  const checksum = checksumOf(ddl);
  return session.atomically(async () => {
    const entries = await session.history.read();
    if (entries.some((entry) => entry.checksum === checksum && entry.state === "applied")) return;
    if (entries.length + (await userTables(session)).length > 0) {
      throw new Failure("The target has tables of another schema. Give an empty database.");
    }
    await createUnrecorded(session, ddl);
  });
}

async function warnOfDrift({ session }: MigrateContext, { snapshot }: Stage): Promise<void> {
  const drift = await findDrift(
    session.connection,
    dialects[session.driver.dialect.name],
    snapshot,
  );
  const lines = [
    ...drift.differences.map(describeDifference),
    ...drift.unmanaged.filter(({ kind }) => kind === "table").map(describeFinding),
  ];
  if (lines.length === 0) return;
  warn(`Only the schema's tables and columns are copied. The source differs:\n${bulleted(lines)}`);
}

function copiedType(column: Column): CopiedTable["columns"][number]["type"] {
  const type = parseType(spellColumn(column))!;
  const characterSet = lossyCharacterSet(column);
  return type.type === "string" && characterSet ? { ...type, characterSet } : type;
}

function copiedTable({ name, model, columns }: Table, target: Capabilities): CopiedTable {
  return {
    name,
    columns: columns
      .filter(({ computed }) => !computed)
      .map((column) => ({
        name: column.name,
        field: [model, ...column.field].join("."),
        type: copiedType(column),
        secondDigits: target.secondDigits?.(column),
      })),
    auto: columns.find(({ auto }) => auto)?.name,
  };
}
