import { createRequire } from "node:module";
import { join } from "node:path";
import type Addon from "better-sqlite3";
import type { OpenSqlite } from "../../../contracts/sqlite-handle.js";
import { ConnectionError } from "../../../errors.js";

/** For the locks, which cannot wait. Whoever takes one has opened a database first. */
export let openSqlite: OpenSqlite;

let loading: Promise<OpenSqlite> | undefined;

/** better-sqlite3 where it loads, and the host's own SQLite elsewhere. */
export function loadSqlite(): Promise<OpenSqlite> {
  return (loading ??= choose().then((open) => (openSqlite = open)));
}

async function choose(): Promise<OpenSqlite> {
  const host = process.versions.bun ? "Bun" : process.versions.deno ? "Deno" : undefined;
  let cause: unknown;
  // The addon is written against V8 as Node has it, and may crash another host.
  if (!host) {
    try {
      return checked((await import("better-sqlite3")).default);
    } catch (error) {
      cause = error;
    }
    const installed = besideBundle();
    if (installed) return installed;
  }
  const builtIn = (await import("./built-in.js")).builtInSqlite();
  if (builtIn) return builtIn;
  throw new ConnectionError(
    host
      ? `This version of ${host} lacks node:sqlite, or parts of it. Run \`${host.toLowerCase()} upgrade\`.`
      : "SQLite needs Node 22.16 or later, or better-sqlite3, which is missing or is not built " +
          "for this Node.js. Run `npm install better-sqlite3@12 && npm rebuild better-sqlite3`; " +
          "with npm 12 or later, first `npm install-scripts approve better-sqlite3`.",
    { cause },
  );
}

/** The addon itself is loaded by the first database. */
function checked(Database: typeof Addon): OpenSqlite {
  new Database(":memory:").close();
  // Waiting for locks is left to retryWhileBusy.
  return (path, readonly = false) => new Database(path, { readonly, timeout: 0 });
}

/** A copy that a bundler took in cannot find its addon, but the installed package can. */
function besideBundle(): OpenSqlite | undefined {
  try {
    const here: string | undefined = import.meta.url;
    const load = createRequire(here ?? process.argv[1] ?? join(process.cwd(), "index.js"));
    // In parts, so that no bundler follows it.
    return checked(Reflect.apply(load, undefined, [["better", "sqlite3"].join("-")]) as never);
  } catch {
    return undefined;
  }
}
