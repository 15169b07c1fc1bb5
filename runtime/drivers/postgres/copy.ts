import type { Connection, PoolClient, Submittable } from "pg";
import { quoteName } from "../../sql-text/quote.js";
import type { RawRow } from "../../values/codec.js";
import { copyText } from "./copy-text.js";
import type { Prelude } from "./rerun.js";

/** `pg` has these two, and its types do not. */
interface CopyConnection extends Connection {
  sendCopyFromChunk(chunk: Buffer): void;
  endCopyFrom(): void;
}

/**
 * `pg` calls the `handle` methods with the server's messages. The stream of pg-copy-streams forgets
 * its connection at an error, and throws on the pieces that are still to be written.
 */
class CopyIn implements Submittable {
  readonly text: string;
  callback: ((error?: Error) => void) | undefined;
  /** A trigger may have skipped some of the rows. */
  stored = 0;
  readonly #rows: readonly RawRow[];
  readonly #prelude: Prelude | undefined;
  #commandsLeft: number;

  constructor(
    text: string,
    rows: readonly RawRow[],
    prelude: Prelude | undefined,
    callback: (error?: Error) => void,
  ) {
    this.text = [...(prelude?.commands ?? []), text].join("; ");
    this.#rows = rows;
    this.#prelude = prelude;
    this.#commandsLeft = prelude?.commands.length ?? 0;
    this.callback = callback;
  }

  submit(connection: Connection): void {
    connection.query(this.text);
  }

  /** The server starts on the first piece while the rest are written, and drops those after an error. */
  handleCopyInResponse(connection: CopyConnection): void {
    for (const piece of copyText(this.#rows)) connection.sendCopyFromChunk(piece);
    connection.endCopyFrom();
  }

  handleCommandComplete({ text }: { text: string }): void {
    if (text.startsWith("COPY ")) this.stored = Number(text.slice("COPY ".length));
    if (--this.#commandsLeft === 0) this.#prelude?.succeeded();
  }

  handleError(error: Error): void {
    this.callback?.(error);
  }

  handleReadyForQuery(): void {
    this.callback?.();
  }
}

/** Sends encoded rows. The prelude shares the round trip that starts the COPY. Gives the number stored. */
export function copyRows(
  client: PoolClient,
  table: string,
  columns: readonly string[],
  rows: readonly RawRow[],
  prelude?: Prelude,
): Promise<number> {
  const text = `copy ${quoteName(table)} (${columns.map(quoteName).join(", ")}) from stdin`;
  return new Promise((resolve, reject) => {
    const copy: CopyIn = new CopyIn(text, rows, prelude, (error) =>
      error ? reject(error) : resolve(copy.stored),
    );
    client.query(copy);
  });
}
