import type { Catalog } from "../catalog/catalog.js";
import type {
  BeginOptions,
  Connection,
  Cursor,
  DescribedResult,
  Executor,
  Statement,
} from "../contracts/connection.js";
import type { Driver } from "../contracts/driver.js";
import { stallAdvice } from "../contracts/platform.js";
import { TransactionError } from "../errors.js";
import { Lock, type Activity } from "../util/lock.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { RawRow } from "../values/codec.js";
import type { AmbientTransaction } from "./ambient-transaction.js";
import { ChangeSet, type ChangeFeed } from "./change-feed.js";
import { translateError } from "./translate-error.js";

/** What a transaction needs of its session. */
export interface TransactionHost {
  readonly catalog: Catalog;
  readonly lockTimeout: number;
  readonly changes: ChangeFeed;
  readonly transactions: Set<Transaction>;
  readonly ambientTransaction: AmbientTransaction<Transaction>;
  openDriver(): Driver;
}

const ISOLATION_LEVELS = ["readCommitted", "repeatableRead", "serializable"];

const STALL_ADVICE = "Finish an inner unit of work before you use the one around it again.";

/** A transaction, or a savepoint in one. Savepoints form a stack, so children take turns. */
export class Transaction implements Executor {
  readonly parent: Transaction | undefined;
  readonly root: Transaction;
  readonly changes = new ChangeSet();
  readonly #session: TransactionHost;
  readonly #connection: Connection;
  readonly #options: BeginOptions;
  readonly #activity: Activity;
  readonly #depth: number;
  /** Held by the open child. The transaction's own statements wait, or they would be the child's. */
  readonly #turn: Lock;
  readonly #cursors = new Set<Cursor>();
  #child: Transaction | undefined;
  #state: "open" | "committed" | "rolledBack" = "open";
  #reason: unknown;
  #verdict: Promise<unknown> | undefined;
  #conflicted = false;

  private constructor(
    session: TransactionHost,
    connection: Connection,
    options: BeginOptions,
    parent?: Transaction,
  ) {
    this.parent = parent;
    this.root = parent?.root ?? this;
    this.#session = session;
    this.#connection = connection;
    this.#options = options;
    this.#activity = parent ? parent.#activity : { started: 0, running: 0 };
    this.#depth = parent ? parent.#depth + 1 : 0;
    const milliseconds = session.lockTimeout;
    const advice = stallAdvice(STALL_ADVICE);
    this.#turn = new Lock({ activity: this.#activity, milliseconds, advice });
  }

  static async begin(session: TransactionHost, options: BeginOptions): Promise<Transaction> {
    if (options.isolation !== undefined && !ISOLATION_LEVELS.includes(options.isolation)) {
      throw new TransactionError(`isolation is one of ${ISOLATION_LEVELS.join(", ")}.`);
    }
    let connection: Connection;
    try {
      connection = await session.openDriver().acquire();
    } catch (error) {
      throw translateError(session.catalog, error);
    }
    const transaction = new Transaction(session, connection, options);
    session.transactions.add(transaction);
    session.ambientTransaction.began();
    try {
      await connection.begin(options);
      return transaction;
    } catch (error) {
      await transaction.rollback(error);
      throw translateError(session.catalog, error);
    }
  }

  get isOpen(): boolean {
    return this.#state === "open";
  }

  get isCommitted(): boolean {
    return this.#state === "committed" && !this.#verdict;
  }

  get wasRolledBack(): boolean {
    return this.#state === "rolledBack";
  }

  /** Present while the database has yet to answer the commit. It never rejects. */
  get verdict(): Promise<unknown> | undefined {
    return this.#verdict;
  }

  /** A statement met a serialisation failure or a deadlock, whether or not the caller caught it. */
  get conflicted(): boolean {
    return this.root.#conflicted;
  }

  /** It was begun at a level that hides what others commit meanwhile. */
  get readsSnapshot(): boolean {
    return (this.#options.isolation ?? "readCommitted") !== "readCommitted";
  }

  isWithin(other: Transaction): boolean {
    return this === other || (this.parent?.isWithin(other) ?? false);
  }

  async beginChild(options: BeginOptions): Promise<Transaction> {
    for (const setting of ["isolation", "readOnly"] as const) {
      if (options[setting] && options[setting] !== this.#options[setting]) {
        throw new TransactionError(`Set ${setting} on the outermost transaction.`);
      }
    }
    await this.#turn.acquire();
    const child = new Transaction(this.#session, this.#connection, this.#options, this);
    try {
      this.assertOpen();
      this.#child = child;
      await this.#connection.script(`savepoint ${child.#savepoint}`);
      return child;
    } catch (error) {
      // A rollback of this transaction has given the turn back already.
      if (child.isOpen) this.#childEnded();
      throw translateError(this.#session.catalog, error);
    }
  }

  rows(statement: Statement, parameters: readonly unknown[]): MaybePromise<RawRow[]> {
    return this.use((connection) => connection.rows(statement, parameters));
  }

  run(statement: Statement, parameters: readonly unknown[]): MaybePromise<number> {
    return this.use((connection) => connection.run(statement, parameters));
  }

  describe(statement: Statement, parameters: readonly unknown[]): MaybePromise<DescribedResult> {
    return this.use((connection) => connection.describe(statement, parameters));
  }

  async openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): Promise<Cursor> {
    const cursor = await this.use((each) => each.openCursor(statement, parameters, batchSize));
    this.#cursors.add(cursor);
    // Neither waits for a turn: the child that has it may be the one reading the stream.
    return {
      next: () => this.#track(() => cursor.next()),
      columns: () => cursor.columns(),
      close: () => (this.#cursors.delete(cursor) && this.isOpen ? cursor.close() : undefined),
    };
  }

  /** Gives the connection to `work` once no child is open. */
  use<T>(work: (connection: Connection) => MaybePromise<T>): MaybePromise<T> {
    return this.#turn.held ? this.#turn.run(() => this.#track(work)) : this.#track(work);
  }

  async commit(): Promise<void> {
    this.assertOpen();
    try {
      if (this.#turn.held || this.#cursors.size > 0) {
        await this.use(async () => {
          for (const cursor of this.#cursors) await cursor.close();
        });
      }
      await this.#turn.acquire();
      this.assertOpen();
    } catch (error) {
      await this.rollback(error);
      throw translateError(this.#session.catalog, error);
    }
    this.#state = "committed";
    this.#turn.release();
    const committing = this.#sendCommit();
    const settle = (): void => (this.#verdict = undefined);
    this.#verdict = committing.then(settle, settle);
    await committing;
  }

  /** Does nothing once the transaction is over, and never throws over the error that led to it. */
  async rollback(reason?: unknown): Promise<void> {
    if (!this.isOpen) return;
    this.#markRolledBack(reason);
    await this.#undo();
  }

  assertOpen(): void {
    if (this.isOpen) return;
    const message = this.wasRolledBack
      ? "This transaction was rolled back. Await every call that is made in it; start work that " +
        "should outlive it with db.outsideTransaction()."
      : "This transaction is already committed.";
    throw new TransactionError(message, { cause: this.#reason });
  }

  async #sendCommit(): Promise<void> {
    try {
      if (this.parent) await this.#connection.script(`release savepoint ${this.#savepoint}`);
      else await this.#connection.commit();
    } catch (error) {
      this.#markRolledBack(error);
      await this.#undo();
      throw translateError(this.#session.catalog, error);
    }
    if (this.parent) this.parent.changes.merge(this.changes);
    this.#end();
    if (!this.parent) this.#session.changes.publish(this.changes.list());
  }

  get #savepoint(): string {
    return `dsm_savepoint_${this.#depth}`;
  }

  #track<T>(work: (connection: Connection) => MaybePromise<T>): MaybePromise<T> {
    this.assertOpen();
    this.#activity.started++;
    const result = work(this.#connection);
    if (!(result instanceof Promise)) return result;
    this.#activity.running++;
    return result.then(
      (settled) => {
        this.#activity.running--;
        return settled;
      },
      (error: unknown) => {
        this.#activity.running--;
        const { kind } = this.#session.catalog.dialect.classify(error);
        if (kind === "serialization") this.root.#conflicted = true;
        throw error;
      },
    );
  }

  #markRolledBack(reason: unknown): void {
    this.#state = "rolledBack";
    this.#reason = reason;
    this.#session.ambientTransaction.rolledBack(this);
    if (!this.#child?.isOpen) return;
    this.#child.#markRolledBack(reason);
    this.#childEnded();
  }

  async #undo(): Promise<void> {
    const name = this.#savepoint;
    try {
      if (!this.parent) await this.#connection.rollback();
      else if (!this.parent.wasRolledBack) {
        await this.#connection.script(`rollback to savepoint ${name}; release savepoint ${name}`);
      }
    } catch (error) {
      // The work of a savepoint that cannot be undone must not be committed with the rest.
      await this.parent?.root.rollback(error);
    } finally {
      this.#end();
    }
  }

  #end(): void {
    if (this.parent) return this.parent.#childEnded();
    this.#connection.release();
    this.#session.transactions.delete(this);
    this.#session.ambientTransaction.ended();
  }

  #childEnded(): void {
    this.#child = undefined;
    this.#turn.release();
  }
}
