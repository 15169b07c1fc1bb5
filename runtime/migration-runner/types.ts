import type { Kysely } from "kysely";

/** SQL for each of the schema's targets, by the target's name. */
export type SqlByTarget = Readonly<Partial<Record<string, string>>>;

/** What the generated `migrations.ts` exports, so that a bundled program can migrate. */
export interface MigrationBundle {
  /** Oldest first. */
  readonly migrations: readonly RecordedMigration[];
  /** The whole DDL of today's schema. */
  readonly schema: SqlByTarget;
  /** The schema has changes that no recorded migration holds. */
  readonly owed: boolean;
}

export interface RecordedMigration {
  /** The name of its folder: `<timestamp>_<name>`. */
  readonly name: string;
  readonly up: SqlByTarget;
  readonly hooks?: MigrationHooks;
}

/** The tables are those of the migration's own time, which today's generated types may not match. */
export type MigrationDatabase = Kysely<Record<string, Record<string, unknown>>>;

export type MigrationHook = (db: MigrationDatabase, context: HookContext) => unknown;

export interface HookContext {
  /** The kind of database that is being migrated, such as `sqlite`. */
  readonly target: string;
}

/**
 * The exports of a migration's `hooks.ts`. They run in the migration's transaction.
 *
 * @example
 * export const after: MigrationHook = async (db) => {
 *   await db.updateTable("player").set({ score: 0 }).execute();
 * };
 */
export interface MigrationHooks {
  readonly before?: MigrationHook;
  readonly after?: MigrationHook;
}

export interface DestructiveMigration {
  /** Absent when `recreate` is about to empty the database. */
  readonly name?: string;
  /** What will be lost, a sentence for each step. */
  readonly losses: readonly string[];
}

/** `Database` is what `connect` returns. */
export interface MigrationOptions<Database = unknown> {
  /** Applies the migrations that the database lacks. */
  readonly migrate?: boolean;
  /** For development: migrates, and where that cannot match the schema, starts from empty. */
  readonly recreate?: boolean;
  /** `false` connects whether or not the database matches the program. */
  readonly checkMigrations?: boolean;
  /** Milliseconds to wait while another process migrates. The default is ten minutes. */
  readonly migrationLockTimeout?: number;
  /** Runs when this call made the tables of an empty database. */
  readonly onCreate?: (db: Database) => unknown;
  /** Runs on every connection, after any migration and `onCreate`. */
  readonly onOpen?: (db: Database) => unknown;
  /** Runs before anything that destroys data: the moment for a backup. Throw to stop it. */
  readonly onDestructiveMigration?: (migration: DestructiveMigration) => unknown;
}

export interface PreparedDatabase {
  /** The database was empty, and now has its tables. */
  readonly created: boolean;
  /** The names of the migrations that this call applied. */
  readonly applied: readonly string[];
}
