import type { Connection } from "../contracts/connection.js";
import type { Driver } from "../contracts/driver.js";
import type { MigrationDialect, WaitForLock } from "../contracts/migration-dialect.js";
import { OWN_PREFIX } from "../contracts/own-tables.js";
import { DataError, MigrationError, messageOf } from "../errors.js";
import type { Secrets } from "../session/secrets.js";
import { sleep } from "../util/deadline.js";
import { History } from "./history.js";

const DEFAULT_WAIT = 600_000;
const LONGEST_PAUSE = 200;

export interface SessionOptions {
  /** Milliseconds to wait for another process's migration. */
  readonly migrationLockTimeout?: number | undefined;
  /** Called once, when another process is found to be migrating. */
  readonly onWait?: () => void;
  /** Of today's schema. No error quotes their values. */
  readonly secrets?: Secrets;
}

/** One connection, held for a job on the database's structure. */
export interface Session {
  readonly driver: Driver;
  readonly connection: Connection;
  readonly dialect: MigrationDialect;
  readonly history: History;
  readonly secrets: Secrets | undefined;
  atomically<T>(work: () => Promise<T>): Promise<T>;
  exclusively<T>(work: () => Promise<T>): Promise<T>;
}

export async function withSession<T>(
  driver: Driver,
  options: SessionOptions,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const dialect = await driver.dialect.migrations();
  const connection = await driver.acquire();
  const wait = lockWaiter(options);
  try {
    return await work({
      driver,
      connection,
      dialect,
      secrets: options.secrets,
      history: new History(connection, dialect, driver.dialect.spelling),
      atomically: (job) => dialect.atomically(connection, wait, job),
      exclusively: (job) => dialect.exclusively(connection, wait, job),
    });
  } catch (cause) {
    if (cause instanceof DataError || !(cause instanceof Error && "code" in cause)) throw cause;
    throw new MigrationError(`Cannot work on the database's migrations: ${messageOf(cause)}`, {
      cause,
    });
  } finally {
    connection.release();
  }
}

/** The database's tables, less DataSmith's own. */
export async function userTables({ dialect, connection }: Session): Promise<string[]> {
  return (await dialect.tableNames(connection)).filter((name) => !name.startsWith(OWN_PREFIX));
}

function lockWaiter({ migrationLockTimeout = DEFAULT_WAIT, onWait }: SessionOptions): WaitForLock {
  let announced = false;
  return async (attempt) => {
    const deadline = performance.now() + migrationLockTimeout;
    for (let tries = 1; !(await attempt()); tries++) {
      if (performance.now() >= deadline) {
        throw new MigrationError(
          `Another process is still migrating this database after ${migrationLockTimeout} ms.`,
        );
      }
      if (!announced) onWait?.();
      announced = true;
      await sleep(Math.random() * Math.min(tries * 10, LONGEST_PAUSE));
    }
  };
}
