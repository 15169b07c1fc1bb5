import type { Connection, Cursor, Executor, Statement } from "../contracts/connection.js";
import type { Driver } from "../contracts/driver.js";
import { andThen, type MaybePromise } from "../util/maybe-promise.js";
import { forwardConnection } from "./forward.js";

/** What is sent: a statement with its values, a script, or a step of a transaction. */
export interface Subject extends Pick<Statement, "sql" | "reads" | "write"> {
  readonly parameters?: readonly unknown[];
}

export type Outcome = { readonly rows?: number } | { readonly error: unknown };

/** Is called as a statement starts, and what it returns as that ends. Neither may throw. */
export type Observer = (subject: Subject) => (outcome: Outcome, milliseconds: number) => void;

/** A wrapper, so that a driver with no observer pays nothing. It sees values after their encryption. */
export function observed(driver: Driver, observer: Observer): Driver {
  const timer = new Timer(observer);
  return {
    ...timer.executor(driver),
    dialect: driver.dialect,
    ephemeral: driver.ephemeral,
    hasReaders: driver.hasReaders,
    acquire: async () => timer.connection(await driver.acquire()),
    health: () => driver.health(),
    watch: (listener) => driver.watch(listener),
    close: () => driver.close(),
  };
}

class Timer {
  readonly #observer: Observer;

  constructor(observer: Observer) {
    this.#observer = observer;
  }

  executor(inner: Executor): Executor {
    const timed =
      <T>(
        send: (statement: Statement, parameters: readonly unknown[]) => MaybePromise<T>,
        count: (result: T) => number,
      ): typeof send =>
      (statement, parameters) =>
        this.#time({ ...statement, parameters }, () => send(statement, parameters), count);
    return {
      rows: timed(inner.rows.bind(inner), (rows) => rows.length),
      run: timed(inner.run.bind(inner), (changes) => changes),
      describe: timed(inner.describe.bind(inner), ({ rows, changes }) => rows.length || changes),
      openCursor: (statement, parameters, batchSize) =>
        this.#cursor({ ...statement, parameters }, () =>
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
            { sql: `copy ${table} (${columns.join(", ")})`, write: { table } },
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
    const end = this.#observer(subject);
    const start = performance.now();
    const succeed = (result: T): T => {
      end(count ? { rows: count(result) } : {}, performance.now() - start);
      return result;
    };
    const fail = (error: unknown): never => {
      end({ error }, performance.now() - start);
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
    const end = this.#observer(subject);
    let milliseconds = 0;
    let rows = 0;
    let written = false;
    const finish = (outcome: Outcome): void => {
      if (!written) end(outcome, milliseconds);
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
        finish({ error });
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
}
