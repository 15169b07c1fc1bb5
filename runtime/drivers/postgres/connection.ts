import type { QueryArrayResult } from "pg";
import type {
  BeginOptions,
  Connection,
  Cursor,
  DescribedResult,
  IsolationLevel,
  Statement,
} from "../../contracts/connection.js";
import { TransactionError } from "../../errors.js";
import { Lock } from "../../util/lock.js";
import type { RawRow } from "../../values/codec.js";
import { lostCommitError } from "../shared/errors.js";
import { describeResult, type Client } from "./client.js";
import { classifyPostgresError } from "./failures.js";
import type { Outcome, Prelude } from "./rerun.js";

const ISOLATION: Readonly<Record<IsolationLevel, string>> = {
  readCommitted: "read committed",
  repeatableRead: "repeatable read",
  serializable: "serializable",
};

const GUARD = "savepoint dsm_statement";
const RELEASE_GUARD = `release ${GUARD}`;
const UNDO_GUARD = `rollback to ${GUARD}`;
const SAVEPOINT_COMMAND = /^\s*(savepoint|release|rollback\s+to)\b/i;
const ROLLBACK_TO = /^\s*rollback\s+to\b/i;
const KEEPS_LOCKS = /^(release )?savepoint \w+$/;

const OPENING: Prelude = { commands: ["begin"], succeeded: () => {}, undo: "rollback; begin" };

const LARGEST_FETCH = 2 ** 31 - 1;

let cursors = 0;

export class PostgresConnection implements Connection {
  readonly companion: (() => Promise<Connection>) | undefined;
  readonly copy: Connection["copy"];
  readonly #client: Client;
  readonly #turn = new Lock();
  #inTransaction = false;
  #released = false;
  /** BEGIN is yet to be sent, along with the first statement. */
  #owesBegin = false;
  /** Present until a statement follows BEGIN. Starting again is then as good as a savepoint. */
  #restart: Prelude | undefined;
  /** The last statement's savepoint is released along with the next command, to save a round trip. */
  #guardOpen = false;
  /** These have run in this transaction, whose locks keep every migration from their tables. */
  readonly #proven = new Set<string>();

  constructor(client: Client, companion?: () => Promise<Connection>) {
    this.companion = companion;
    this.#client = client;
    if (!client.takesOurQueries) return;
    this.copy = (table, columns, rows) =>
      this.#inTurn(true, (guard) => client.copy(table, columns, rows, guard));
  }

  async rows(statement: Statement, parameters: readonly unknown[]): Promise<RawRow[]> {
    return (await this.#query(statement, parameters)).rows;
  }

  async run(statement: Statement, parameters: readonly unknown[]): Promise<number> {
    return (await this.#query(statement, parameters)).rowCount ?? 0;
  }

  async describe(statement: Statement, parameters: readonly unknown[]): Promise<DescribedResult> {
    // Made behind a guard, a savepoint would go when that is released.
    if (SAVEPOINT_COMMAND.test(statement.sql)) {
      await this.script(statement.sql);
      return { columns: [], rows: [], changes: 0 };
    }
    const send = (): Promise<QueryArrayResult> => {
      // It may change the schema.
      if (statement.writes && !statement.write) this.#proven.clear();
      return this.#client.once(statement.sql, parameters);
    };
    return describeResult(
      await this.#inTurn(mayFailAlone(statement), (guard) => this.#client.after(guard, send)),
    );
  }

  /** A cursor in SQL, unlike a portal held open, lets other statements run between its batches. */
  async openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): Promise<Cursor> {
    const name = `dsm_cursor_${++cursors}`;
    const send = (sql: string, values?: readonly unknown[]): Promise<QueryArrayResult> =>
      this.#queue(async () => {
        // Undoing a later write must not take the cursor with it.
        if (this.#guardOpen) await this.#command("");
        return this.#client.once(sql, values);
      });
    await send(`declare ${name} no scroll cursor for ${statement.sql}`, parameters);
    const fetch = `fetch ${Math.min(batchSize, LARGEST_FETCH)} from ${name}`;
    let latest: QueryArrayResult | undefined;
    return {
      next: async () => (latest = await send(fetch)).rows,
      columns: () => (latest ? describeResult(latest).columns : []),
      close: async () => void (await send(`close ${name}`)),
    };
  }

  async script(sql: string): Promise<void> {
    await this.#queue(async () => {
      // In a failed transaction only a rollback is heard, and it drops the guard anyway.
      if (ROLLBACK_TO.test(sql)) this.#guardOpen = false;
      // A rollback gives up locks.
      if (!KEEPS_LOCKS.test(sql)) this.#proven.clear();
      await this.#inScope(() => this.#command(sql));
    });
  }

  checkOutsideTransaction(): void {
    this.#client.checkOutsideTransaction();
  }

  async begin({ isolation, readOnly, startsAtOnce }: BeginOptions): Promise<void> {
    const level = isolation ? ` isolation level ${ISOLATION[isolation]}` : "";
    this.#inTransaction = true;
    const sql = this.#client.beginSql(`${level}${readOnly ? " read only" : ""}`);
    this.#owesBegin = startsAtOnce === true && sql === "begin";
    if (this.#owesBegin) return;
    await this.script(sql);
    this.#restart = { commands: [], succeeded: () => {}, undo: `rollback; ${sql}` };
  }

  async commit(): Promise<void> {
    const { command } = await this.#end("commit").catch(explainLostCommit);
    // COMMIT of a failed transaction reports no error; it answers ROLLBACK.
    if (command !== "COMMIT") {
      throw new TransactionError("The database rolled this transaction back after an error.");
    }
  }

  async rollback(): Promise<void> {
    // Dropping the connection rolls back just as well.
    await this.#end("rollback").catch(() => this.#client.retire());
  }

  release(): void {
    if (this.#inTransaction || this.#turn.held) this.#client.retire();
    this.#released = true;
    this.#client.release();
  }

  /** A command that comes too late must not reach whoever has the client next. */
  #queue<T>(send: () => Promise<T>): Promise<T> {
    if (this.#released) return Promise.reject(new TransactionError("This transaction is over."));
    this.#restart = undefined;
    if (!this.#owesBegin) return this.#turn.run(send);
    this.#owesBegin = false;
    return this.#turn.run(() => this.#client.after(OPENING, send));
  }

  /** The first statement needs no savepoint: starting again undoes just that one. */
  #open<T>(send: (prelude: Prelude) => Promise<T>): Promise<T> {
    this.#owesBegin = false;
    return this.#queue(() =>
      send(OPENING).catch(async (error: unknown) => {
        await this.#undoStatement(error, OPENING.undo);
        throw error;
      }),
    );
  }

  #end(sql: string): Promise<QueryArrayResult> {
    return this.#queue(() => {
      this.#inTransaction = this.#guardOpen = false;
      return this.#client.once(sql);
    });
  }

  #query(statement: Statement, parameters: readonly unknown[]): Promise<Outcome> {
    const send = (guard?: Prelude): Promise<Outcome> =>
      this.#client.query(statement, parameters, guard);
    if (this.#owesBegin) return this.#open(send);
    if (mayFailAlone(statement)) return this.#inTurn(true, send);
    const restart = this.#restart;
    return this.#queue(() => {
      if (!this.#inTransaction) return this.#inScope(send);
      if (!this.#client.prepares || this.#proven.has(statement.sql)) return send();
      // The guard is only for a stale statement. A read's own failure fails the transaction.
      this.#proven.add(statement.sql);
      return send(restart ?? this.#nextGuard());
    });
  }

  /** Any error fails a whole PostgreSQL transaction, unless a savepoint stands before it. */
  #inTurn<T>(guarded: boolean, send: (guard?: Prelude) => Promise<T>): Promise<T> {
    return this.#queue(() =>
      guarded && this.#inTransaction ? this.#guarded(send) : this.#inScope(send),
    );
  }

  /** With the URL's schema and role, where only a transaction has them. */
  #inScope<T>(send: () => Promise<T>): Promise<T> {
    if (this.#inTransaction || !this.#client.needsTransaction) return send();
    return this.#client.alone({ writes: true }, send);
  }

  #nextGuard(): Prelude {
    const commands = this.#guardOpen ? [RELEASE_GUARD, GUARD] : [GUARD];
    this.#guardOpen = false;
    return { commands, succeeded: () => (this.#guardOpen = true), undo: UNDO_GUARD };
  }

  async #guarded<T>(send: (guard: Prelude) => Promise<T>): Promise<T> {
    try {
      return await send(this.#nextGuard());
    } catch (error) {
      // With no savepoint of its own, undoing it would undo the write before it.
      if (this.#guardOpen) await this.#undoStatement(error);
      throw error;
    }
  }

  async #undoStatement(error: unknown, undo = UNDO_GUARD): Promise<void> {
    // After these, what the transaction has read can no longer be trusted, so it stays failed.
    if (classifyPostgresError(error).kind === "serialization") return;
    await this.#client.once(undo).catch(() => {
      this.#client.retire();
    });
  }

  #command(sql: string): Promise<QueryArrayResult> {
    const text = this.#guardOpen ? `${RELEASE_GUARD}; ${sql}` : sql;
    this.#guardOpen = false;
    return this.#client.once(text);
  }
}

function mayFailAlone({ writes, locks }: Statement): boolean {
  return writes || locks === true;
}

function explainLostCommit(cause: unknown): never {
  throw classifyPostgresError(cause).kind === "connection" ? lostCommitError(cause) : cause;
}
