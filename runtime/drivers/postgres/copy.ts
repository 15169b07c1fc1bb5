import type { Connection, PoolClient, Submittable } from "pg";
import type { RawRow } from "../driver.js";
import { copyText } from "./copy-text.js";
import { quoteName } from "./dialect.js";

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
  readonly #rows: readonly RawRow[];

  constructor(text: string, rows: readonly RawRow[], callback: (error?: Error) => void) {
    this.text = text;
    this.#rows = rows;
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

  handleCommandComplete(): void {}

  handleError(error: Error): void {
    this.callback?.(error);
  }

  handleReadyForQuery(): void {
    this.callback?.();
  }
}

/** Sends encoded rows. */
export function copyRows(
  client: PoolClient,
  table: string,
  columns: readonly string[],
  rows: readonly RawRow[],
): Promise<void> {
  const text = `copy ${quoteName(table)} (${columns.map(quoteName).join(", ")}) from stdin`;
  return new Promise((resolve, reject) => {
    client.query(new CopyIn(text, rows, (error) => (error ? reject(error) : resolve())));
  });
}
