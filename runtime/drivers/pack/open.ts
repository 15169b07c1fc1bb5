import type { Dialect } from "../../contracts/dialect.js";
import type { Driver } from "../../contracts/driver.js";
import { DEFAULT_LOCK_TIMEOUT, type DriverOptions } from "../../contracts/options.js";
import { platform } from "../../contracts/platform.js";
import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import { ConnectionError, DataError, messageOf, MigrationError } from "../../errors.js";
import { quoteName } from "../../sql-text/quote.js";
import { sqliteDialect } from "../sqlite/dialect.js";
import { SqliteDriver } from "../sqlite/driver.js";
import { errorCodeOf } from "../sqlite/failures.js";
import { openHandle } from "../sqlite/functions.js";
import { decodePack, PACK_EXTENSION, valueOf, type Pack } from "./format.js";

/** Loads a pack into memory. `name` is for messages. */
export async function openPack(
  name: string,
  read: () => Promise<Uint8Array>,
  { lockTimeout = DEFAULT_LOCK_TIMEOUT }: DriverOptions,
): Promise<Driver> {
  let database: SqliteHandle | undefined;
  try {
    const [open, pack] = await Promise.all([platform.loadSqlite(), read().then(decodePack)]);
    database = openHandle(open, ":memory:");
    load(database, pack);
    return new SqliteDriver({ database, dialect: packDialect(name), lockTimeout, isSealed: true });
  } catch (cause) {
    database?.close();
    if (cause instanceof DataError) throw cause;
    throw new ConnectionError(`Cannot open the pack ${name}: ${messageOf(cause)}`, { cause });
  }
}

/** For a page. The name of a folder, as in the schema, stands for the pack that was made of it. */
export function packUrlOf(url: string): string {
  const address = url.slice("assets:".length);
  const isFolder = !/[:?#]|\.[^/.]+$/.test(address);
  return isFolder ? address.replace(/\/?$/, PACK_EXTENSION) : address;
}

export function fetchPack(address: string, options: DriverOptions): Promise<Driver> {
  async function read(): Promise<Uint8Array> {
    // A cached pack of an earlier release would not fit this program.
    const response = await fetch(address, { cache: "no-cache" } as RequestInit).catch(() => {
      throw new Error("it cannot be fetched. Check the URL, the network and the server's CORS.");
    });
    if (!response.ok) throw new Error(`the server answered ${response.status}.`);
    return new Uint8Array(await response.arrayBuffer());
  }
  // Without a password, a signature or the whole of a `data:` URL.
  return openPack(address.replace(/(?<=\/\/)[^/]*@|[?#].*|(?<=^data:).*/gs, ""), read, options);
}

function load(database: SqliteHandle, { structure, tables, triggers }: Pack): void {
  // The tables come in no order, and their references were checked in the folder.
  database.exec("pragma foreign_keys = off; begin");
  for (const sql of structure) database.prepare(sql).run();
  for (const { name, columns, rows } of tables) {
    const places = columns.map(() => "?").join();
    const insert = database.prepare(
      `insert into ${quoteName(name)} (${columns.map(quoteName).join()}) values (${places})`,
    );
    for (const row of rows) insert.run(...row.map(valueOf));
  }
  for (const sql of triggers) database.prepare(sql).run();
  database.exec("commit; pragma foreign_keys = on; pragma query_only = on");
}

/** `migrate: true` is for the save beside it, and does no harm while the pack is up to date. */
function packDialect(name: string): Dialect {
  function explain(error: unknown): never {
    for (let cause = error; cause instanceof Error; cause = cause.cause) {
      if (errorCodeOf(cause) !== "SQLITE_READONLY") continue;
      throw new MigrationError(
        `The pack ${name} does not fit this program's migrations, and is read-only. ` +
          "Run `dsmc migrate up` on its folder, and then `dsmc data pack`.",
        { cause },
      );
    }
    throw error;
  }
  return {
    ...sqliteDialect,
    async migrations() {
      const usual = await sqliteDialect.migrations();
      return {
        ...usual,
        atomically: (...call) => usual.atomically(...call).catch(explain),
        exclusively: (...call) => usual.exclusively(...call).catch(explain),
      };
    },
  };
}
