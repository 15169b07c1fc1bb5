// Picks Node as the platform, and the drivers that run on it. Each is loaded when its URL is used.
import { connectThrough } from "./connect/connect.js";
import { openBackend, type Backend } from "./connect/open-backend.js";
import type { ConnectOptions } from "./connect/options.js";
import type { ProjectDefinition } from "./connect/project.js";
import type { Driver } from "./contracts/driver.js";
import type { OpenOptions } from "./contracts/options.js";
import { usePlatform } from "./contracts/platform.js";
import type { Layout } from "./drivers/files/names.js";
import type * as Sqlite from "./drivers/sqlite/open.js";
import { hotReloads, nodePlatform } from "./platform/node/index.js";

usePlatform(nodePlatform);

const loadSqlite = (): Promise<typeof Sqlite> => import("./drivers/sqlite/open.js");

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

const assets: Backend = {
  open: async (url, options) =>
    (await import("./drivers/pack/on-disk.js")).openIfPack(url, options) ??
    files("assets").open(url, options),
};

const BACKENDS = new Map<string, Backend>(
  Object.entries({
    sqlite: { open: async (url, options) => (await loadSqlite()).openFile(url, options) },
    memory: { open: async (_, options) => (await loadSqlite()).openMemory(options) },
    json: files("json"),
    assets,
    postgres,
    postgresql: postgres,
    mysql,
    mariadb: mysql,
    driver: {
      open: async (url, options) =>
        (await import("./drivers/custom/open.js")).openCustom(url, options),
    },
  } satisfies Record<string, Backend>),
);

export function openDriver(url: string, options: OpenOptions = {}): Promise<Driver> {
  return openBackend(BACKENDS, url, options);
}

async function openReloadable(url: string, options: OpenOptions): Promise<Driver> {
  const { yieldingToLater } = await import("./connect/hot-reload.js");
  const backends = [...BACKENDS].map(([scheme, each]) => [scheme, yieldingToLater(each)] as const);
  return openBackend(new Map(backends), url, options);
}

/** What a generated `connect` calls. */
export function connect<Database>(
  project: ProjectDefinition,
  url: string | undefined,
  options: ConnectOptions<Database> = {},
): Promise<Database> {
  return connectThrough(hotReloads() ? openReloadable : openDriver, project, url, options);
}
