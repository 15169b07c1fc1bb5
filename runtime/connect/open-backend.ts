import type { Driver } from "../contracts/driver.js";
import { schemeOfPool, type OpenOptions } from "../contracts/options.js";
import { platform } from "../contracts/platform.js";
import { ConnectionError } from "../errors.js";
import { IdleDriver } from "./idle.js";
import { logging } from "./log.js";
import { observed } from "./observe.js";

export interface Backend {
  open(url: string, options: OpenOptions): Promise<Driver>;
  readonly pool?: ReturnType<typeof schemeOfPool>;
}

/** By the scheme of their URLs. */
export type Backends = ReadonlyMap<string, Backend>;

export type OpenDriver = (url: string, options: OpenOptions) => Promise<Driver>;

export async function openBackend(
  backends: Backends,
  url: string,
  given: OpenOptions,
): Promise<Driver> {
  const backend = backendOf(backends, url);
  const pool = schemeOfPool(given.pool);
  if (given.pool && pool !== backend.pool) {
    const database = pool === "mysql" ? "MySQL" : "PostgreSQL";
    throw new ConnectionError(`The option pool is a ${database} pool, and the URL is not for one.`);
  }
  const options: OpenOptions = {
    ...given,
    // The working directory may have changed by the time that the database is opened again.
    baseDirectory: platform.absolutePath(given.baseDirectory ?? ""),
  };
  const open = (): Promise<Driver> => backend.open(url, options);
  let driver = await open();
  if (options.idleTimeout !== undefined && !driver.ephemeral) {
    driver = new IdleDriver(driver, open, options.idleTimeout);
  }
  if (options.log) driver = observed(driver, logging(options.log, options));
  if (!options.tracer) return driver;
  const { tracing } = await import("./trace.js");
  return observed(driver, await tracing(options.tracer, driver.dialect, url, options));
}

function backendOf(backends: Backends, url: string): Backend {
  const scheme = /^([a-z][a-z\d+.-]+):/i.exec(url)?.[1]?.toLowerCase();
  const backend = backends.get(scheme ?? "");
  if (backend) return backend;
  if (scheme === "sqlserver" || scheme === "mssql") {
    throw new ConnectionError(
      "There is no SQL Server driver yet. The sqlserver target only writes DDL and migration " +
        "scripts, to run with a tool such as sqlcmd.",
    );
  }
  // The rest of the URL may hold a password.
  const problem = scheme ? `There is no backend for "${scheme}:"` : "The URL names no backend";
  throw new ConnectionError(
    `${problem}. Use sqlite:PATH, postgres://…, mysql://…, json:DIR, assets:DIR or memory:.`,
  );
}
