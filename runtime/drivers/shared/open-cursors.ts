import type { Cursor } from "../../contracts/connection.js";
import { ConnectionError } from "../../errors.js";

/** A driver's streams. Closing the driver fails them, so that none seems to have reached its end. */
export class OpenCursors {
  readonly #cursors = new Set<Cursor>();
  #closed = false;

  async add(cursor: Cursor): Promise<Cursor> {
    if (this.#closed) {
      await cursor.close();
      throw closedError();
    }
    this.#cursors.add(cursor);
    return {
      next: () => {
        if (!this.#cursors.has(cursor)) throw closedError();
        return cursor.next();
      },
      columns: () => cursor.columns(),
      close: () => (this.#cursors.delete(cursor) ? cursor.close() : undefined),
    };
  }

  async close(): Promise<void> {
    this.#closed = true;
    const cursors = [...this.#cursors];
    this.#cursors.clear();
    await Promise.all(cursors.map(async (cursor) => cursor.close()));
  }
}

function closedError(): ConnectionError {
  return new ConnectionError("The database was closed before this stream had ended.");
}
