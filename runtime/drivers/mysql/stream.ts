import type { Cursor, ResultColumn, Statement } from "../../contracts/connection.js";
import { abandonAfter } from "../../util/deadline.js";
import type { RawRow } from "../../values/codec.js";
import type { Client } from "./client.js";

export interface StreamOptions {
  readonly batchSize: number;
  /** For each batch. The server's own limit would count the time that the reader takes. */
  readonly timeLimit: number | undefined;
  readonly release: () => void;
}

/** Reads a result off a connection that does nothing else, no further than a batch ahead. */
export class StreamCursor implements Cursor {
  readonly #client: Client;
  readonly #options: StreamOptions;
  readonly #rows: RawRow[] = [];
  #columns: readonly ResultColumn[] = [];
  #outcome: { readonly error?: unknown } | undefined;
  #wake: (() => void) | undefined;

  private constructor(client: Client, options: StreamOptions) {
    this.#client = client;
    this.#options = options;
  }

  /** Waits for the first rows, so that the result is fixed, and a failure comes from here. */
  static async open(
    client: Client,
    { sql }: Statement,
    parameters: readonly unknown[],
    options: StreamOptions,
  ): Promise<Cursor> {
    const cursor = new StreamCursor(client, options);
    client
      .stream(sql, parameters, {
        describe: (columns) => (cursor.#columns = columns),
        add: (row) => cursor.#take(row),
      })
      .then(
        () => cursor.#end({}),
        (error: unknown) => cursor.#end({ error }),
      );
    try {
      await cursor.#fill();
      return cursor;
    } catch (error) {
      cursor.close();
      throw error;
    }
  }

  async next(): Promise<RawRow[]> {
    await this.#fill();
    return this.#rows.splice(0);
  }

  columns(): readonly ResultColumn[] {
    return this.#columns;
  }

  close(): void {
    // The only way to stop a result, short of reading it all.
    if (!this.#outcome) this.#client.retire();
    this.#end({ error: new Error("This stream is closed.") });
    this.#options.release();
  }

  async #fill(): Promise<void> {
    const { batchSize, timeLimit } = this.#options;
    if (!this.#outcome && this.#rows.length < batchSize) {
      const filled = new Promise<void>((resolve) => (this.#wake = resolve));
      this.#client.link.resume();
      const message = `The stream gave no rows within the statementTimeout of ${timeLimit} ms.`;
      await (timeLimit ? abandonAfter(timeLimit, message, filled) : filled);
    }
    if (this.#outcome && "error" in this.#outcome) throw this.#outcome.error;
  }

  #take(row: RawRow): void {
    if (this.#rows.push(row) < this.#options.batchSize) return;
    this.#client.link.pause();
    this.#wake?.();
  }

  #end(outcome: { readonly error?: unknown }): void {
    this.#outcome ??= outcome;
    this.#wake?.();
  }
}
