import type { Watch, WatchListener } from "../../contracts/driver.js";
import { platform } from "../../contracts/platform.js";
import type { SqliteHandle } from "../../contracts/sqlite-handle.js";

const POLL_INTERVAL = 100;

/** The version moves with every commit but this handle's own, and does not say what changed. */
export function watchDataVersion(database: SqliteHandle, listener: WatchListener): Watch {
  const query = database.prepare("pragma data_version").pluck();
  let seen = query.get();
  const poll = (): void => {
    // Reading in somebody's transaction would begin its snapshot early.
    if (!database.open || database.inTransaction) return;
    const before = seen;
    try {
      seen = query.get();
    } catch {
      // Another process has the file locked, and a later poll sees its commit.
    }
    if (seen !== before) listener("");
  };
  const timer = platform.backgroundTimer(poll, POLL_INTERVAL, "repeats");
  return { stop: async () => timer.cancel() };
}
