import { availableParallelism } from "node:os";
import type { DescribedResult, Statement } from "../../contracts/connection.js";
import type { DriverOptions } from "../../contracts/options.js";
import { abandonAfter } from "../../util/deadline.js";
import type { RawRow } from "../../values/codec.js";
import { Slots } from "../shared/slots.js";
import { ReadThread } from "./read-thread.js";
import type { ReadRequest, WorkerSettings } from "./read-worker.js";
import { naturalValue } from "./statements.js";

const MOST_THREADS_BY_DEFAULT = 4;

type Options = DriverOptions & { readonly lockTimeout: number };

/** Worker threads that read the file while the main thread writes, or does something else. */
export class ReadPool {
  readonly size: number;
  readonly slots: Slots;
  readonly #settings: WorkerSettings;
  readonly #statementTimeout: number | undefined;
  readonly #idle: ReadThread[] = [];

  private constructor(path: string, { parallel, lockTimeout, statementTimeout }: Options) {
    const byDefault = Math.min(availableParallelism(), MOST_THREADS_BY_DEFAULT);
    this.size = typeof parallel === "number" ? parallel : byDefault;
    this.slots = new Slots(this.size);
    this.#settings = { path, lockTimeout };
    this.#statementTimeout = statementTimeout;
  }

  /** Starts one thread now, so that `connect` fails where none can run. The rest start on demand. */
  static async start(path: string, options: Options): Promise<ReadPool> {
    const pool = new ReadPool(path, options);
    pool.#idle.push(await ReadThread.start(pool.#settings));
    return pool;
  }

  get open(): number {
    return this.#idle.length + this.slots.busy;
  }

  rows(statement: Statement, parameters: readonly unknown[]): Promise<RawRow[]> {
    return this.#ask("rows", statement, parameters) as Promise<RawRow[]>;
  }

  async describe(statement: Statement, parameters: readonly unknown[]): Promise<DescribedResult> {
    const result = (await this.#ask("describe", statement, parameters)) as DescribedResult;
    const columns = result.columns.map((column) => ({ ...column, decode: naturalValue }));
    return { ...result, columns };
  }

  async close(): Promise<void> {
    await this.slots.emptied();
    await Promise.all(this.#idle.splice(0).map((thread) => thread.close()));
  }

  async #ask(
    method: ReadRequest["method"],
    { sql, wideIntegers }: Statement,
    parameters: readonly unknown[],
  ): Promise<unknown> {
    const thread = await this.#takeThread();
    const answer = thread
      .ask({ method, statement: { sql, wideIntegers, writes: false }, parameters })
      .finally(() => {
        if (thread.alive) this.#idle.push(thread);
        this.slots.give();
      });
    const limit = this.#statementTimeout;
    if (limit === undefined) return answer;
    // better-sqlite3 cannot interrupt a statement, so the thread stays busy until this one ends.
    return abandonAfter(limit, `The read ran past the statementTimeout of ${limit} ms.`, answer);
  }

  async #takeThread(): Promise<ReadThread> {
    await this.slots.take();
    try {
      const thread = this.#idle.pop();
      return thread?.alive ? thread : await ReadThread.start(this.#settings);
    } catch (error) {
      this.slots.give();
      throw error;
    }
  }
}
