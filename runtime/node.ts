import { resolve } from "node:path";
import { IdleDriver } from "./connect/idle.js";
import { withLog } from "./connect/log.js";
import type { Driver } from "./contracts/driver.js";
import { schemeOfPool, type OpenOptions } from "./contracts/options.js";
import type { Layout } from "./drivers/files/names.js";
import { ConnectionError } from "./errors.js";

type Open = (url: string, options: OpenOptions) => Promise<Driver>;

interface Backend {
  /** A driver's package is loaded only when its URL is used. */
  readonly open: Open;
  readonly pool?: ReturnType<typeof schemeOfPool>;
}

const postgres: Backend = {
  open: async (url, options) =>
    (await import("./drivers/postgres/open.js")).openPostgres(url, options),
  pool: "postgres",
};

const mysql: Backend = {
  open: async (url, options) => (await import("./drivers/mysql/open.js")).openMysql(url, options),
  pool: "mysql",
};

const files = (layout: Layout): Backend => ({
  open: async (url, options) =>
    (await import("./drivers/files/open.js")).openFolder(layout, url, options),
});

const BACKENDS = new Map<string, Backend>(
  Object.entries({
    sqlite: {
      open: async (url, options) =>
        (await import("./drivers/sqlite/open.js")).openFile(url, options),
    },
    memory: {
      open: async (_, options) => (await import("./drivers/sqlite/open.js")).openMemory(options),
    },
    json: files("json"),
    assets: files("assets"),
    postgres,
    postgresql: postgres,
    mysql,
    mariadb: mysql,
  } satisfies Record<string, Backend>),
);

export async function openDriver(url: string, given: OpenOptions = {}): Promise<Driver> {
  const backend = backendOf(url);
  const pool = schemeOfPool(given.pool);
  if (given.pool && pool !== backend.pool) {
    const database = pool === "mysql" ? "MySQL" : "PostgreSQL";
    throw new ConnectionError(`The option pool is a ${database} pool, and the URL is not for one.`);
  }
  const options: OpenOptions = {
    ...given,
    // The working directory may have changed by the time that the database is opened again.
    baseDirectory: resolve(given.baseDirectory ?? ""),
  };
  const open = (): Promise<Driver> => backend.open(url, options);
  let driver = await open();
  if (options.idleTimeout !== undefined && !driver.ephemeral) {
    driver = new IdleDriver(driver, open, options.idleTimeout);
  }
  return options.log ? withLog(driver, options.log, options.logParameters === true) : driver;
}

function backendOf(url: string): Backend {
  const scheme = /^([a-z][a-z\d+.-]+):/i.exec(url)?.[1]?.toLowerCase();
  const backend = BACKENDS.get(scheme ?? "");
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
