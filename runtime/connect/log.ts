import type { Connection, Cursor, Executor, Statement } from "../contracts/connection.js";
import type { Driver } from "../contracts/driver.js";
import type { QueryLogEntry } from "../contracts/options.js";
import { platform } from "../contracts/platform.js";
import { messageOf } from "../errors.js";
import { andThen, type MaybePromise } from "../util/maybe-promise.js";
import { forwardConnection } from "./forward.js";

type Log = (entry: QueryLogEntry) => unknown;
type Subject = Pick<QueryLogEntry, "sql" | "parameters">;

/** A wrapper, so that a driver with no log pays nothing. It sees values after their encryption. */
export function withLog(driver: Driver, log: Log, withParameters: boolean): Driver {
  const logger = new Logger(log, withParameters);
  return {
    ...logger.executor(driver),
    dialect: driver.dialect,
    ephemeral: driver.ephemeral,
    hasReaders: driver.hasReaders,
    acquire: async () => logger.connection(await driver.acquire()),
    health: () => driver.health(),
    watch: (listener) => driver.watch(listener),
    close: () => driver.close(),
  };
}

class Logger {
  readonly #log: Log;
  readonly #withParameters: boolean;

  constructor(log: Log, withParameters: boolean) {
    this.#log = log;
    this.#withParameters = withParameters;
  }

  executor(inner: Executor): Executor {
    const timed =
      <T>(
        send: (statement: Statement, parameters: readonly unknown[]) => MaybePromise<T>,
        count: (result: T) => number,
      ): typeof send =>
      (statement, parameters) =>
        this.#time({ sql: statement.sql, parameters }, () => send(statement, parameters), count);
    return {
      rows: timed(inner.rows.bind(inner), (rows) => rows.length),
      run: timed(inner.run.bind(inner), (changes) => changes),
      describe: timed(inner.describe.bind(inner), ({ rows, changes }) => rows.length || changes),
      openCursor: (statement, parameters, batchSize) =>
        this.#cursor({ sql: statement.sql, parameters }, () =>
          inner.openCursor(statement, parameters, batchSize),
        ),
    };
  }

  connection(inner: Connection): Connection {
    const { copy, ...forwarded } = forwardConnection(inner);
    return {
      ...forwarded,
      ...this.executor(inner),
      script: (sql) => this.#time({ sql }, () => inner.script(sql)),
      begin: (options) => this.#time({ sql: "begin" }, () => inner.begin(options)),
      commit: () => this.#time({ sql: "commit" }, () => inner.commit()),
      rollback: () => this.#time({ sql: "rollback" }, () => inner.rollback()),
      ...(copy && {
        copy: async (table, columns, rows) =>
          this.#time(
            { sql: `copy ${table} (${columns.join(", ")})` },
            () => copy(table, columns, rows),
            (count) => count,
          ),
      }),
    };
  }

  #time<T>(
    subject: Subject,
    work: () => MaybePromise<T>,
    count?: (result: T) => number,
  ): MaybePromise<T> {
    const start = performance.now();
    const succeed = (result: T): T => {
      this.#write(subject, performance.now() - start, count ? { rows: count(result) } : {});
      return result;
    };
    const fail = (error: unknown): never => {
      this.#write(subject, performance.now() - start, { error: messageOf(error) });
      throw error;
    };
    try {
      const result = work();
      return result instanceof Promise ? result.then(succeed, fail) : succeed(result);
    } catch (error) {
      return fail(error);
    }
  }

  /** One entry, at the stream's end, without the time that its reader took between batches. */
  async #cursor(subject: Subject, open: () => MaybePromise<Cursor>): Promise<Cursor> {
    let milliseconds = 0;
    let rows = 0;
    let written = false;
    const finish = (outcome: Partial<QueryLogEntry>): void => {
      if (!written) this.#write(subject, milliseconds, outcome);
      written = true;
    };
    const step = async <T>(work: () => MaybePromise<T>): Promise<T> => {
      const start = performance.now();
      try {
        const result = await work();
        milliseconds += performance.now() - start;
        return result;
      } catch (error) {
        milliseconds += performance.now() - start;
        finish({ error: messageOf(error) });
        throw error;
      }
    };
    const cursor = await step(open);
    return {
      async next() {
        const batch = await step(() => cursor.next());
        rows += batch.length;
        return batch;
      },
      columns: () => cursor.columns(),
      close: () => andThen(cursor.close(), () => finish({ rows })),
    };
  }

  /** A log that fails must not make a stored write look as if it had failed. */
  #write({ sql, parameters }: Subject, milliseconds: number, outcome: object): void {
    const values = this.#withParameters && parameters && { parameters: [...parameters] };
    try {
      const result = this.#log({ sql, ...values, milliseconds, ...outcome });
      if (result instanceof Promise) result.catch(warn);
    } catch (error) {
      warn(error);
    }
  }
}

function warn(error: unknown): void {
  platform.warn(`The log option of connect() threw: ${messageOf(error)}`);
}
