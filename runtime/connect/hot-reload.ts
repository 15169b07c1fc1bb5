// A development server runs a module again after each edit, and nothing closes the `db` that it had.
import { IdleDriver } from "./idle.js";
import type { Backend } from "./open-backend.js";

const LINGER = 1000;

/** Global, since the runtime itself may be run again. By place, what makes its latest `db` let go. */
const LATEST = Symbol.for("dsmc.latestDrivers");
const shared = globalThis as { [LATEST]?: Map<string, () => Promise<void>> };

/**
 * Once a database is opened again, its earlier `db` keeps connections only while it uses them. It
 * may be another module's and still be needed, so it is not closed: a call connects again.
 */
export function yieldingToLater(backend: Backend): Backend {
  return {
    ...backend,
    async open(url, options) {
      const open: () => ReturnType<Backend["open"]> = () => backend.open(url, options);
      const { pool, driver: custom, idleTimeout, forMigrations } = options;
      if (pool || custom || idleTimeout !== undefined || forMigrations) return open();
      const latest = (shared[LATEST] ??= new Map());
      const place = `${options.baseDirectory} ${url}`;
      await latest.get(place)?.();
      const first = await open();
      if (first.ephemeral) return first;
      const driver = new IdleDriver(first, open);
      // Another may have opened meanwhile.
      void latest.get(place)?.();
      latest.set(place, () => driver.closeWhenIdle(LINGER));
      return driver;
    },
  };
}
