import type { Connection } from "../../contracts/connection.js";
import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import { TransactionError } from "../../errors.js";
import { Lock, type Activity } from "../../util/lock.js";
import type { MaybePromise } from "../../util/maybe-promise.js";
import type { Storage } from "./storage.js";

export interface Stored {
  readonly database: SqliteHandle;
  readonly storage: Storage;
  readonly activity: Activity;
}

/** A turn on the image, in which each commit reaches the browser's storage before it returns. */
export function storedConnection(
  inner: Connection,
  { database, storage, activity }: Stored,
): Connection {
  const { image } = storage;
  const steps = new Lock();
  let isReleased = false;

  /** For work that may begin or end a transaction, be it only that of one statement. */
  function step<T>(writes: boolean, work: () => MaybePromise<T>): Promise<T> {
    return steps.run(async () => {
      activity.running++;
      try {
        return await attempt(writes && !database.readonly, work);
      } finally {
        activity.running--;
        activity.started++;
      }
    });
  }

  async function attempt<T>(writes: boolean, work: () => MaybePromise<T>): Promise<T> {
    assertHeld();
    const isAlone = !database.inTransaction;
    if (isAlone) await storage.enter(writes);
    image.wasRefused = false;
    try {
      assertHeld();
      return await work();
    } catch (error) {
      // Raw SQL that looked like a read, and has done nothing yet.
      if (!image.wasRefused || !isAlone || writes) throw error;
    } finally {
      if (!database.inTransaction) await (image.isChanged ? storage.save() : storage.leave());
    }
    return attempt(true, work);
  }

  function statement<T>(writes: boolean, work: () => MaybePromise<T>): MaybePromise<T> {
    return database.inTransaction && !steps.held ? work() : step(writes, work);
  }

  function assertHeld(): void {
    if (isReleased) throw new TransactionError("This transaction was rolled back.");
  }

  function rollback(): void {
    void inner.rollback();
    storage.leave();
  }

  return {
    rows: (sql, values) => statement(sql.writes, () => inner.rows(sql, values)),
    run: (sql, values) => statement(sql.writes, () => inner.run(sql, values)),
    // Raw SQL may be a COMMIT.
    describe: (sql, values) => step(sql.writes, () => inner.describe(sql, values)),
    openCursor: (sql, values, size) => statement(false, () => inner.openCursor(sql, values, size)),
    script: (sql) => step(true, () => inner.script(sql)),
    begin: (options) => step(!options.readOnly, () => inner.begin(options)),
    commit: () => step(false, () => inner.commit()),
    rollback: () => steps.run(() => (isReleased ? undefined : rollback())),
    release() {
      isReleased = true;
      // The turn lasts until a step under way is over, since that may be saving.
      const end = (): void => {
        try {
          rollback();
        } finally {
          inner.release();
        }
      };
      if (steps.held) void steps.run(end);
      else end();
    },
  };
}
