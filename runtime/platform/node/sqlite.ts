import Sqlite from "better-sqlite3";
import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import { ConnectionError, messageOf } from "../../errors.js";

const NO_ADDON = /Could not locate the bindings file|NODE_MODULE_VERSION/;

export function openSqlite(path: string, readonly = false): SqliteHandle {
  try {
    // Waiting for locks is left to retryWhileBusy.
    return new Sqlite(path, { readonly, timeout: 0 });
  } catch (cause) {
    if (!NO_ADDON.test(messageOf(cause))) throw cause;
    throw new ConnectionError(
      "better-sqlite3 is not built for this Node.js. Run `npm rebuild better-sqlite3`; " +
        "with npm 12 or later, first `npm install-scripts approve better-sqlite3`.",
      { cause },
    );
  }
}
