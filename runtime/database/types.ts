/// <reference lib="esnext.disposable" preserve="true" />
import type { Kysely } from "kysely";
import type { BeginOptions, MaybePromise } from "../drivers/driver.js";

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
    options?: BeginOptions,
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
}

export interface UnitOfWorkMethods extends AsyncDisposable {
  commit(): Promise<void>;
  /** Does nothing after `commit`, so it suits a `finally` block. */
  rollback(): Promise<void>;
}

export interface DatabaseMethods extends AsyncDisposable {
  /** Runs `work` apart from the transaction whose callback is running. */
  outsideTransaction<Result>(work: () => Result): Result;
  /** Whatever `work` writes has `actor` as its `createdBy` and `updatedBy`. */
  withActor<Result>(actor: string | null, work: () => Result): Result;
  /** Open transactions get `lockTimeout` to finish, and are then rolled back. */
  close(): Promise<void>;
}

export type Handle<Repositories, Tables> = Repositories & HandleMethods<Repositories, Tables>;

export type UnitOfWork<Repositories, Tables> = Handle<Repositories, Tables> & UnitOfWorkMethods;

export type Database<Repositories, Tables> = Handle<Repositories, Tables> & DatabaseMethods;
