import type { Connection } from "../../contracts/connection.js";
import type { MaybePromise } from "../../util/maybe-promise.js";
import { retryWhileBusy } from "../sqlite/busy-retry.js";
import type { Folder } from "./folder.js";

/** A turn on the database in memory, in which each commit also reaches the files. */
export function fileConnection(inner: Connection, folder: Folder, lockTimeout: number): Connection {
  let isReleased = false;

  // Once released, `inner` refuses the call, and the folder is in somebody else's turn.
  const enter = (writes: boolean, sql?: string): void => {
    if (!isReleased) folder.enter(writes, sql);
  };
  const leave = (): void => {
    if (!isReleased) folder.leave();
  };

  /** Nothing can lock a database in memory, so `work` answers at once. */
  function step<T>(writes: boolean, sql: string, work: () => MaybePromise<T>): MaybePromise<T> {
    return retryWhileBusy(() => {
      enter(writes, sql);
      try {
        return work() as T;
      } catch (error) {
        throw folder.explain(error);
      } finally {
        leave();
      }
    }, lockTimeout);
  }

  async function control(work: () => MaybePromise<void>): Promise<void> {
    try {
      await work();
    } finally {
      leave();
    }
  }

  return {
    rows: (statement, values) =>
      step(statement.writes, statement.sql, () => inner.rows(statement, values)),
    run: (statement, values) =>
      step(statement.writes, statement.sql, () => inner.run(statement, values)),
    describe: (statement, values) =>
      step(statement.writes, statement.sql, () => inner.describe(statement, values)),
    openCursor: (statement, values, batchSize) =>
      step(false, statement.sql, () => inner.openCursor(statement, values, batchSize)),
    script: (sql) => step(true, sql, () => inner.script(sql)),
    begin(options) {
      const readOnly = options.readOnly === true || folder.readOnly;
      const attempt = (): MaybePromise<void> => {
        enter(!readOnly);
        return inner.begin({ ...options, readOnly });
      };
      return control(async () => await retryWhileBusy(attempt, lockTimeout));
    },
    commit: () => control(() => inner.commit()),
    rollback() {
      void inner.rollback();
      leave();
    },
    release() {
      try {
        void inner.rollback();
        leave();
        folder.reset();
      } finally {
        isReleased = true;
        inner.release();
      }
    },
  };
}
