/// <reference lib="esnext.disposable" preserve="true" />
import type { Kysely } from "kysely";
import type { BeginOptions } from "../contracts/connection.js";
import type { Rotation, RotationOptions } from "../key-rotation/rotate.js";
import type {
  ChangeEvent,
  ChangeOptions,
  LiveOptions,
  LiveQuery,
  Subscription,
} from "../live/index.js";
import type { LaterMembers } from "../repository/later-members.js";
import type { SeedOptions, SeedResult } from "../seed/types.js";
import type { Health } from "../session/health.js";
import type { TransactionOptions } from "../session/retry.js";
import type { Actor } from "../session/session.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { WriteEvent } from "../write/hooks.js";

/** A table of the schema, a model's name, or a table that was made by hand. */
type TableName<Tables> = (keyof Tables & string) | (string & NonNullable<unknown>);

/** What `db`, a transaction and a unit of work all have, beside the repositories. */
export interface HandleMethods<Repositories, Tables> {
  /**
   * Kysely over the database's own table and column names, in the same transaction as the
   * repositories. It applies neither soft deletion nor encryption.
   */
  readonly kysely: Kysely<Tables>;

  /**
   * Commits when `work` returns, and rolls back when it throws. Calls on `db` inside it join it,
   * and a transaction inside it is a savepoint.
   */
  transaction<Result>(
    work: (tx: Handle<Repositories, Tables>) => MaybePromise<Result>,
    options?: TransactionOptions,
  ): Promise<Result>;

  /**
   * A transaction with no callback. Only calls on the unit of work belong to it.
   *
   * @example
   * await using work = await db.begin();
   * await work.player.insert(player);
   * await work.commit();
   */
  begin(options?: BeginOptions): Promise<UnitOfWork<Repositories, Tables>>;

  /**
   * Tells live queries and change listeners of a write that they cannot see: to these tables, or
   * with none named, to any. Inside a transaction they hear of it when that commits.
   */
  notify(...tables: TableName<Tables>[]): void;
}

export interface UnitOfWorkMethods extends AsyncDisposable {
  commit(): Promise<void>;
  /** Does nothing after `commit`, so it suits a `finally` block. */
  rollback(): Promise<void>;
}

export interface DatabaseMethods<Repositories = unknown, Tables = unknown> extends AsyncDisposable {
  /**
   * A live query over whatever `read` reads, which may differ from one run to the next.
   *
   * @example
   * db.observe(async () => ({ players: await db.player.count(), settings: await db.settings.get() }));
   */
  observe<Value>(
    read: (db: Handle<Repositories, Tables>) => Value | PromiseLike<Value>,
    options?: LiveOptions,
  ): LiveQuery<Value>;
  /** Tells what each commit wrote, without reading any row. */
  onChange(
    listener: (event: ChangeEvent) => unknown,
    options?: ChangeOptions<TableName<Tables>>,
  ): Subscription;
  /** For tests: runs the refreshes that are due, delayed ones too, and hands on their values. */
  flush(): Promise<void>;
  /** Runs the `seed` blocks, and the given seeders, that have not run in their present version. */
  seed(options?: SeedOptions<Handle<Repositories, Tables>>): Promise<SeedResult>;
  /** Encrypts again, with the current key, every stored value that is under another. */
  rotateKeys(options?: RotationOptions): Promise<Rotation>;
  /** Runs `work` apart from the transaction whose callback is running. */
  outsideTransaction<Result>(work: () => Result): Result;
  /** Whatever `work` writes has `actor` as its `createdBy` and `updatedBy`. */
  withActor<Result>(actor: Actor | null, work: () => Result): Result;
  /** Asks the database whether it is there. Never throws: a failure is in the answer. */
  health(): Promise<Health>;
  /** Ends live queries. Open transactions get `lockTimeout` to finish, and are then rolled back. */
  close(): Promise<void>;
}

/** The methods of `db` that release 0.1 does not have. A repository of the same name hides one. */
export interface LaterDatabaseMethods<Repositories, Tables> {
  /**
   * Calls `hook` with the rows of each write through a repository, before the commit and in the same
   * transaction. If it throws, the write is undone.
   *
   * @example
   * db.onWrite("order", async ({ operation, rows }, tx) => {
   *   await tx.outbox.insertMany(rows.map(({ id }) => ({ operation, orderId: id })));
   * });
   */
  onWrite<Name extends Exclude<keyof Repositories, "queries">>(
    repository: Name,
    hook: (
      write: WriteEvent<RowOf<Repositories[Name]>>,
      tx: Handle<Repositories, Tables>,
    ) => unknown,
  ): Subscription;
  /** For every model. */
  onWrite(hook: (write: WriteEvent, tx: Handle<Repositories, Tables>) => unknown): Subscription;
}

type RowOf<Repository> = Repository extends { findAll(): Promise<(infer Row)[]> }
  ? Row
  : Repository extends { get(): Promise<infer Row> }
    ? Row
    : never;

export type Handle<Repositories, Tables> = Repositories &
  LaterMembers<Repositories> &
  HandleMethods<Repositories, Tables>;

export type UnitOfWork<Repositories, Tables> = Handle<Repositories, Tables> & UnitOfWorkMethods;

export type Database<Repositories, Tables> = Handle<Repositories, Tables> &
  DatabaseMethods<Repositories, Tables> &
  Omit<LaterDatabaseMethods<Repositories, Tables>, keyof Repositories>;
