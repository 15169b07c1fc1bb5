import type {
  BeginOptions,
  DescribedResult,
  Executor,
  ResultColumn,
} from "../contracts/connection.js";
import { ignoringFailure } from "../contracts/plain-sql.js";
import { platform, USE_TX } from "../contracts/platform.js";
import { QueryError, TransactionError } from "../errors.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { RawRow } from "../values/codec.js";
import { ANY_TABLE } from "./change-feed.js";
import type { Change, Operation } from "./operation.js";
import { withRetries, type TransactionOptions } from "./retry.js";
import type { Session } from "./session.js";
import { Transaction } from "./transaction.js";
import { translateError } from "./translate-error.js";

export const STREAM_BATCH = 1000;

/** One of an executor's ways to run a statement, with how many rows its result says it changed. */
interface Method<Result> {
  send(executor: Executor, operation: Operation, values: readonly unknown[]): MaybePromise<Result>;
  changed(result: Result): number;
}

const ROWS: Method<RawRow[]> = {
  send: (executor, operation, values) => executor.rows(operation, values),
  changed: (rows) => rows.length,
};
const RUN: Method<number> = {
  send: (executor, operation, values) => executor.run(operation, values),
  changed: (count) => count,
};
const DESCRIBE: Method<DescribedResult> = {
  send: (executor, operation, values) => executor.describe(operation, values),
  changed: (result) => result.changes,
};

/** Where the calls of one handle run: `db`, a `tx`, or a unit of work. Errors leave it translated. */
export class Scope {
  readonly session: Session;
  readonly #bound: Transaction | undefined;
  #usesReaders: boolean;

  constructor(session: Session, transaction?: Transaction) {
    this.session = session;
    this.#bound = transaction;
    this.#usesReaders = session.hasReaders;
  }

  /** For a read that decides or explains a write, and so must not come from a replica. */
  onPrimary(): Scope {
    if (!this.#usesReaders) return this;
    const scope = new Scope(this.session, this.#bound);
    scope.#usesReaders = false;
    return scope;
  }

  /** The transaction that a call made now would join. */
  current(): Transaction | undefined {
    const bound = this.#bound;
    let ambient = this.session.ambientTransaction.getStore();
    if (ambient === undefined || (bound && !ambient.isWithin(bound))) return bound;
    // The call would join only up to its first await, and its later statements would not.
    if (ambient !== bound && !platform.hasAsyncContext) throw new TransactionError(USE_TX);
    // Work that outlives a commit goes on by itself. After a rollback it must fail instead, or
    // half of the transaction would be stored.
    while (ambient && ambient !== bound && ambient.isCommitted) {
      ambient = ambient.parent;
    }
    return ambient;
  }

  rows(operation: Operation, parameters: readonly unknown[]): MaybePromise<RawRow[]> {
    return this.#execute(ROWS, operation, parameters);
  }

  run(operation: Operation, parameters: readonly unknown[]): MaybePromise<number> {
    return this.#execute(RUN, operation, parameters);
  }

  describe(operation: Operation, parameters: readonly unknown[]): MaybePromise<DescribedResult> {
    return this.#execute(DESCRIBE, operation, parameters);
  }

  /** Leaving the loop early frees the cursor. `describe` is called before the first batch. */
  async *batches(
    operation: Operation,
    parameters: readonly unknown[],
    batchSize = STREAM_BATCH,
    describe?: (columns: readonly ResultColumn[]) => void,
  ): AsyncGenerator<RawRow[], void> {
    if (!Number.isSafeInteger(batchSize) || batchSize < 1) {
      throw new QueryError("A stream's batch size must be a whole number, 1 or more.");
    }
    this.#noteReads(operation);
    try {
      if (operation.vet) await operation.vet(this, parameters);
      while (this.current()?.verdict) await this.current()?.verdict;
      const transaction = this.current();
      const executor = transaction ?? this.session.openDriver();
      const statement = this.#usesReaders && !transaction ? this.#route(operation) : operation;
      const cursor = await executor.openCursor(statement, parameters, batchSize);
      try {
        let batch = await cursor.next();
        describe?.(cursor.columns());
        for (; batch.length > 0; batch = await cursor.next()) yield batch;
      } finally {
        // It fails only in a transaction that has failed, and must not hide the cause of that.
        await ignoringFailure(() => cursor.close());
      }
    } catch (error) {
      throw translateError(this.session.catalog, error, operation);
    }
  }

  begin(options: BeginOptions = {}): Promise<Transaction> {
    if ((options as TransactionOptions).retries !== undefined) {
      const advice = "retries needs a callback to run again: use db.transaction().";
      return Promise.reject(new TransactionError(advice));
    }
    const outer = this.current();
    if (outer?.verdict) return outer.verdict.then(() => this.begin(options));
    return outer?.beginChild(options) ?? Transaction.begin(this.session, options);
  }

  /** For the runtime's own work, which uses only the scope that it is given. */
  atomically<T>(work: (scope: Scope) => MaybePromise<T>, options?: BeginOptions): Promise<T> {
    return this.#within((transaction) => work(new Scope(this.session, transaction)), options);
  }

  /** For a caller's work: whatever it calls on `db` joins the transaction too. */
  transaction<T>(
    work: (scope: Scope) => MaybePromise<T>,
    options?: TransactionOptions,
  ): Promise<T> {
    const { session } = this;
    const enter = (transaction: Transaction): MaybePromise<T> =>
      session.ambientTransaction.run(transaction, () => work(new Scope(session, transaction)));
    if (options?.retries === undefined) return this.#within(enter, options);
    const { retries, ...beginOptions } = options;
    return withRetries(retries, enter, (attempt) => this.#within(attempt, beginOptions));
  }

  /** Listeners hear of it when the current transaction commits, or now where there is none. */
  changed(change: Change, transaction = this.current()): void {
    if (transaction) transaction.changes.add(change);
    else this.session.changes.publish([change]);
  }

  async #within<T>(
    work: (transaction: Transaction) => MaybePromise<T>,
    options: BeginOptions | undefined,
  ): Promise<T> {
    const transaction = await this.begin(options);
    let result: T;
    try {
      result = await work(transaction);
    } catch (error) {
      await transaction.rollback(error);
      throw error;
    }
    await transaction.commit();
    return result;
  }

  #execute<Result>(
    method: Method<Result>,
    operation: Operation,
    parameters: readonly unknown[],
  ): MaybePromise<Result> {
    const { session } = this;
    const transaction = this.current();
    // Whether work that outlives the transaction may go on depends on how its commit ends.
    if (transaction?.verdict) {
      return transaction.verdict.then(() => this.#execute(method, operation, parameters));
    }
    const vetting = operation.vet?.(operation.writes ? this.onPrimary() : this, parameters);
    if (vetting) {
      const vetted = { ...operation, vet: undefined };
      return vetting.then(() => this.#execute(method, vetted, parameters));
    }
    this.#noteReads(operation);
    const statement = this.#usesReaders && !transaction ? this.#route(operation) : operation;
    let result: MaybePromise<Result>;
    try {
      result = method.send(transaction ?? session.openDriver(), statement, parameters);
    } catch (error) {
      throw translateError(session.catalog, error, operation);
    }
    if (!(result instanceof Promise)) {
      if (operation.writes) this.#noteWrite(operation, method.changed(result), transaction);
      return result;
    }
    return result.then(
      (settled) => {
        if (operation.writes) this.#noteWrite(operation, method.changed(settled), transaction);
        return settled;
      },
      (error: unknown) => {
        throw translateError(session.catalog, error, operation);
      },
    );
  }

  /** A statement that names no table is about its connection, or calls a function for its effect. */
  #route(operation: Operation): Operation {
    const isPlainRead = !operation.writes && !operation.locks && !!operation.reads?.length;
    return isPlainRead && this.session.mayUseReaders()
      ? { ...operation, anyReader: true }
      : operation;
  }

  #noteReads({ reads = [ANY_TABLE] }: Operation): void {
    const { ambientReads, possibleReaders } = this.session;
    const tables = ambientReads.getStore();
    if (tables) for (const table of reads) tables.add(table);
    else if (possibleReaders.size > 0) {
      for (const each of possibleReaders) for (const table of reads) each.add(table);
    }
  }

  #noteWrite({ write }: Operation, count: number, transaction: Transaction | undefined): void {
    if (!transaction && !this.session.changes.hasListeners) return;
    if (!write) this.changed({ table: ANY_TABLE, operation: "unknown" }, transaction);
    // Spelt out: on Node 20, a spread with a property after it costs as much as a small statement.
    else if (count > 0)
      this.changed({ table: write.table, operation: write.operation, count }, transaction);
  }
}
