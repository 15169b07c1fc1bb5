import { join } from "node:path";
import {
  compareHistory,
  describeBlock,
  describeMismatch,
  listNames,
  migrationsFor,
  namesIn,
  settledHistory,
  userTables,
  withSession,
  type Migration,
  type MigrationStatus,
  type Session,
} from "../../../runtime/for-commands.js";
import { Secrets, type Driver } from "../../../runtime/for-compiler.js";
import { suggest } from "../../diagnostics/index.js";
import { dialects } from "../../dialects/index.js";
import { recordedSnapshot } from "../../migration-planner/index.js";
import { HOOKS_FILE, MIGRATION_FOLDER } from "../../project/recorded.js";
import { findDrift, type Drift } from "../../verify/index.js";
import {
  withDatabase,
  type Access,
  type DatabaseAddress,
  type DatabaseOptions,
} from "../database.js";
import { Failure, UsageError } from "../failure.js";
import { requirePlannedProject, type PlannedProject } from "../load-project.js";
import { withoutPassword } from "../passwords.js";
import { bulleted, displayPath, note } from "../terminal.js";

/** A project beside its database: what each `migrate` command starts from. */
export interface MigrateContext {
  readonly project: PlannedProject;
  /** To show: it has no password. */
  readonly url: string;
  readonly session: Session;
  /** Without their hooks, which are loaded only to be run. */
  readonly migrations: readonly Migration[];
  /** Those in the history in the order of applying, then the pending ones. */
  readonly statuses: readonly MigrationStatus[];
}

export function withMigrations<T>(
  options: DatabaseOptions,
  access: Access,
  work: (context: MigrateContext) => Promise<T>,
): Promise<T> {
  const project = requirePlannedProject(options.schema, options.store);
  const onWait = (): void => note("Waiting for another process to finish migrating...");
  const secrets = new Secrets(
    [...project.schema.models.values()].flatMap(({ name: model, table, columns }) =>
      columns
        .filter(({ secret }) => secret)
        .map(({ name: field, column }) => ({ model, field, table, column })),
    ),
  );
  const inSession = (driver: Driver, { url }: DatabaseAddress): Promise<T> =>
    withSession(driver, { onWait, secrets }, async (session) => {
      const migrations = migrationsFor(driver.dialect.name, project.recorded);
      const statuses = compareHistory(migrations, await settledHistory(session));
      return work({ project, url: withoutPassword(url), session, migrations, statuses });
    });
  return withDatabase(project, options, inSession, access);
}

export function historyProblems(statuses: readonly MigrationStatus[]): string[] {
  const problem = describeBlock(statuses) ?? describeMismatch(statuses);
  return problem === undefined ? [] : [problem];
}

/** Says so where the database has the schema's tables, and no migration has made or marked them. */
export async function describeUnadopted({
  project,
  session,
  statuses,
}: MigrateContext): Promise<string | undefined> {
  if (statuses.some(({ state }) => state !== "pending")) return undefined;
  const snapshots = [project.plan.snapshot, recordedSnapshot(project.recorded.slice(0, 1))];
  const ours = snapshots.flatMap(({ tables }) => tables.map(({ name }) => name.toLowerCase()));
  const found = (await userTables(session)).filter((name) => ours.includes(name.toLowerCase()));
  if (found.length === 0) return undefined;
  const first = statuses.length === 0 ? "`dsmc migrate new NAME`, then " : "";
  return (
    `The database has applied no migration, so its tables are not under migration: ${listNames(found.sort())}. ` +
    `To take them over, run ${first}\`dsmc migrate baseline\`, which lists anything that differs.`
  );
}

export function requireSoundHistory(statuses: readonly MigrationStatus[]): void {
  const [problem] = historyProblems(statuses);
  if (problem !== undefined) throw new Failure(problem);
}

/** The pending migrations, as far as the one that `to` names. */
export function pendingUpTo({ migrations, statuses }: MigrateContext, to?: string): Migration[] {
  const pending = new Set(namesIn(statuses, "pending"));
  const last = to === undefined ? undefined : findName(to, migrations);
  return migrations.filter(({ name }) => pending.has(name) && (last === undefined || name <= last));
}

/** A migration may be called by its folder's name, its timestamp or its own name. */
export function findName(written: string, migrations: readonly { name: string }[]): string {
  const spellings = (name: string): string[] => [...(MIGRATION_FOLDER.exec(name) ?? [name])];
  const names = migrations.map(({ name }) => name);
  const [match, ...others] = names.filter((name) => spellings(name).includes(written));
  if (match === undefined) {
    const near = suggest(written, names.flatMap(spellings));
    const advice = near ? `Did you mean ${near}?` : "`dsmc migrate status` lists them.";
    throw new UsageError(`There is no migration ${written} to choose here. ${advice}`);
  }
  if (others.length > 0) {
    throw new UsageError(`${written} fits several migrations:\n${bulleted([match, ...others])}`);
  }
  return match;
}

export async function withHooks(project: PlannedProject, migration: Migration): Promise<Migration> {
  const recorded = project.recorded.find(({ name }) => name === migration.name);
  if (!recorded?.hasHooks) return migration;
  const path = join(recorded.folder, HOOKS_FILE);
  const { UserModules } = await import("../user-modules.js");
  const { before, after } = await new UserModules(path).import(path);
  const given = [before, after].filter((hook) => hook !== undefined);
  if (given.length === 0 || given.some((hook) => typeof hook !== "function")) {
    throw new Failure(
      `${displayPath(path)} must export a function \`before\` or \`after\`, or both.`,
    );
  }
  return { ...migration, hooks: { before, after } as Migration["hooks"] };
}

export function downScriptOf({ project, session }: MigrateContext, name: string): string {
  const target = session.driver.dialect.name;
  const sql = project.recorded.find((migration) => migration.name === name)?.down[target];
  if (sql === undefined) throw new Failure(`The migration ${name} has no ${target}.down.sql.`);
  return sql;
}

/** How the database differs from what the named migrations make. */
export function driftFrom(
  { project, session }: MigrateContext,
  names: readonly string[],
): Promise<Drift> {
  const snapshot = recordedSnapshot(project.recorded.filter(({ name }) => names.includes(name)));
  return findDrift(session.connection, dialects[session.driver.dialect.name], snapshot);
}
