import type { SqlSyntax } from "../sql-text/tokens.js";
import type { Connection, Executor } from "./connection.js";

/** Calls `attempt` until it says that it has the lock. */
export type WaitForLock = (attempt: () => boolean | Promise<boolean>) => Promise<void>;

/** The rows of one table that refer to rows which another does not have. */
export interface BrokenReferences {
  readonly table: string;
  /** Absent where the foreign key itself is unsound. */
  readonly parent?: string;
  readonly count: number;
  readonly message: string;
}

/**
 * What a statement does. A transaction can undo `data`; a `setting` and a `lock` end with the
 * session; `structure` changes one object, whole or not at all, and commits.
 */
export type Effect = "data" | "setting" | "lock" | "unlock" | "structure" | "unknown";

/** For a database that cannot roll back a change of structure. */
export interface Stepwise {
  /** What follows the columns of the history table. */
  readonly historyOptions: string;
  /** SQL that undoes what is not committed, and frees the tables that a script has locked. */
  readonly abandon: string;
  effectOf(sql: string): Effect;
  /** Describes the object that the statement changes, as it is now. */
  structureOf(connection: Connection, sql: string): Promise<string>;
  /** The statement as it must be sent for the history to stay writable. */
  adapt(sql: string): string;
}

export interface RebuildDirective {
  readonly table: string;
  readonly columns: readonly string[];
  readonly constraints: readonly string[];
  /** The conditions of the checks that go, by name. */
  readonly checks?: Readonly<Record<string, string>>;
  /** The block drops the unique index of these columns. */
  readonly unique?: readonly string[];
}

export interface RebuildStep {
  readonly kind: "rebuild";
  readonly line: number;
  readonly directive: RebuildDirective;
  readonly statements: string[];
}

/** All that the runner does differently on each database. */
export interface MigrationDialect {
  readonly syntax: SqlSyntax;
  /** The tables where migrations make theirs, the history included. */
  tableNames(executor: Executor): Promise<string[]>;
  /** Runs `work` in one transaction, while no other process migrates. */
  atomically<T>(connection: Connection, wait: WaitForLock, work: () => Promise<T>): Promise<T>;
  /** Runs `work` outside any transaction, while no other process migrates. */
  exclusively<T>(connection: Connection, wait: WaitForLock, work: () => Promise<T>): Promise<T>;
  /** What to do about one of the database's errors, where it does not say so itself. */
  readonly adviceOn?: (error: unknown) => string | undefined;
  readonly stepwise?: Stepwise;
  /** Its statements run on this thread, which hears no signal until they are over. */
  readonly inProcess?: true;
  /** For a database whose foreign keys are off while it migrates. */
  brokenReferences?(connection: Connection): Promise<BrokenReferences[]>;
  rebuild?(connection: Connection, step: RebuildStep): Promise<void>;
  dropEverything(connection: Connection): Promise<void>;
}
