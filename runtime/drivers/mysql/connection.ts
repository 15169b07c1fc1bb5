import type {
  BeginOptions,
  Connection,
  Cursor,
  DescribedResult,
  Statement,
} from "../../contracts/connection.js";
import { TransactionError } from "../../errors.js";
import { Lock } from "../../util/lock.js";
import type { RawRow } from "../../values/codec.js";
import { lostCommitError } from "../shared/errors.js";
import type { Client } from "./client.js";
import { classifyMysqlError } from "./failures.js";
import { changesOf, describeResult, type Result } from "./results.js";
import { Spool } from "./spool.js";

/** These undo their own statement and no more. After another, the server is asked. */
const HARMLESS = new Set(["unique", "foreignKey", "notNull", "check", "value"]);

const ROLLED_BACK = "The database rolled this transaction back after an error.";
const COMMITTED =
  "MySQL has committed this transaction, as it does at a statement that changes the schema. " +
  "Run such a statement outside any transaction.";

/** These commit before they run, and so also where they fail. */
const CHANGES_SCHEMA = /^\s*(alter|create|drop|rename|truncate)\b/i;

export function sendUnplanned(
  client: Client,
  { sql }: Statement,
  parameters: readonly unknown[],
): Promise<Result> {
  return parameters.length > 0 ? client.execute(sql, parameters) : client.script(sql);
}

export class MysqlConnection implements Connection {
  readonly #client: Client;
  readonly #giveBack: () => void;
  readonly #turn = new Lock();
  readonly #spools = new Set<Spool>();
  #inTransaction = false;
  /** The server has ended the transaction, and would commit each further statement by itself. */
  #ended: TransactionError | undefined;
  #afterEnd = "";
  #isAltered = false;
  #released = false;

  constructor(client: Client, giveBack: () => void) {
    this.#client = client;
    this.#giveBack = giveBack;
  }

  async rows(statement: Statement, parameters: readonly unknown[]): Promise<RawRow[]> {
    return (await this.#inTurn(() => this.#client.execute(statement.sql, parameters))).rows;
  }

  async run(statement: Statement, parameters: readonly unknown[]): Promise<number> {
    const result = await this.#inTurn(() => this.#client.execute(statement.sql, parameters));
    return changesOf(result, statement);
  }

  describe(statement: Statement, parameters: readonly unknown[]): Promise<DescribedResult> {
    return this.#inTurn(async () => {
      const result = await sendUnplanned(this.#client, statement, parameters);
      if (!this.#inTransaction || this.#client.inTransaction)
        return describeResult(result, statement);
      throw (this.#ended = new TransactionError(COMMITTED));
    }, CHANGES_SCHEMA.test(statement.sql));
  }

  async openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): Promise<Cursor> {
    const spool = new Spool(batchSize);
    this.#spools.add(spool);
    const close = (): void => void (this.#spools.delete(spool) && spool.close());
    try {
      await this.#inTurn(() => this.#client.stream(statement.sql, parameters, spool));
    } catch (error) {
      close();
      throw error;
    }
    return { next: () => spool.next(), columns: () => spool.columns(), close };
  }

  async script(sql: string): Promise<void> {
    // A transaction's scripts are its savepoints. Any other may change the session for good.
    if (!this.#inTransaction) this.#isAltered = true;
    await this.#inTurn(() => this.#client.script(sql));
  }

  async begin({ isolation = "readCommitted", readOnly }: BeginOptions): Promise<void> {
    let before = "";
    if (isolation === "repeatableRead" && this.#client.settings?.hasSnapshotIsolation) {
      before = "set session innodb_snapshot_isolation = 1; ";
      this.#afterEnd = "; set session innodb_snapshot_isolation = 0";
    }
    if (isolation !== "readCommitted") {
      const level = isolation === "serializable" ? isolation : "repeatable read";
      before += `set transaction isolation level ${level}; `;
    }
    this.#inTransaction = true;
    await this.script(`${before}start transaction${readOnly ? " read only" : ""}`);
  }

  async commit(): Promise<void> {
    await this.#queue(async () => {
      const ended = this.#ended;
      await this.#end(ended ? "rollback" : "commit").catch((cause: unknown) => {
        if (ended) return;
        throw classifyMysqlError(cause).kind === "connection" ? lostCommitError(cause) : cause;
      });
      if (ended) throw ended;
    });
  }

  async rollback(): Promise<void> {
    // Dropping the connection rolls back just as well.
    await this.#queue(() => this.#end("rollback")).catch(() => {
      if (!this.#released) this.#client.retire();
    });
  }

  release(): void {
    const client = this.#client;
    const isBusy = this.#inTransaction || client.inTransaction || this.#turn.held;
    if (isBusy || this.#isAltered) client.retire();
    for (const spool of this.#spools) spool.close();
    this.#released = true;
    this.#giveBack();
  }

  /** A command that comes too late must not reach whoever has the client next. */
  #queue<T>(send: () => Promise<T>): Promise<T> {
    if (this.#released) return Promise.reject(new TransactionError("This transaction is over."));
    return this.#turn.run(send);
  }

  #end(verb: "commit" | "rollback"): Promise<Result> {
    const sql = `${verb} and no chain no release${this.#afterEnd}`;
    this.#inTransaction = false;
    this.#ended = undefined;
    this.#afterEnd = "";
    return this.#client.script(sql).catch((error: unknown) => {
      this.#client.retire();
      throw error;
    });
  }

  #inTurn<T>(send: () => Promise<T>, commitsFirst = false): Promise<T> {
    return this.#queue(async () => {
      if (this.#ended) throw this.#ended;
      try {
        return await send();
      } catch (cause) {
        if (this.#inTransaction && !this.#ended && !(await this.#survives(cause))) {
          const message = commitsFirst && !this.#client.worn ? COMMITTED : ROLLED_BACK;
          this.#ended = new TransactionError(message, { cause });
        }
        throw cause;
      }
    });
  }

  async #survives(error: unknown): Promise<boolean> {
    const { kind } = classifyMysqlError(error);
    if (HARMLESS.has(kind)) return true;
    if (kind === "serialization" || this.#client.worn) return false;
    await this.#client.script("do 0").catch(this.#client.retire);
    return this.#client.inTransaction && !this.#client.worn;
  }
}
