// Picks the browser as the platform. The build puts this file in the place of node.ts.
import { connectThrough } from "./connect/connect.js";
import { openBackend, type Backend } from "./connect/open-backend.js";
import type { ConnectOptions } from "./connect/options.js";
import type { ProjectDefinition } from "./connect/project.js";
import type { Driver } from "./contracts/driver.js";
import type { OpenOptions } from "./contracts/options.js";
import { usePlatform } from "./contracts/platform.js";
import { openMemory } from "./drivers/sqlite/memory.js";
import { ConnectionError } from "./errors.js";
import { webPlatform } from "./platform/web/index.js";
import { loadSqlite } from "./platform/web/sqlite/handle.js";
import { isRecord } from "./util/objects.js";
import { isInMemory } from "./util/urls.js";

async function openSqlite(url: string, options: OpenOptions): Promise<Driver> {
  if (isInMemory(url)) return openMemory(options);
  return (await import("./drivers/browser/open.js")).openStored(url, options);
}

async function openAssets(url: string, options: OpenOptions): Promise<Driver> {
  const { fetchPack, packUrlOf } = await import("./drivers/pack/open.js");
  return fetchPack(packUrlOf(url), options);
}

function backends(): Map<string, Backend> {
  const elsewhere = (scheme: string): [string, Backend] => [
    scheme,
    {
      open() {
        const advice = "Use sqlite:NAME, assets:URL or memory:.";
        throw new ConnectionError(`A browser cannot open "${scheme}:". ${advice}`);
      },
    },
  ];
  return new Map<string, Backend>([
    ["memory", { open: (_, options) => openMemory(options) }],
    ["sqlite", { open: openSqlite }],
    ["assets", { open: openAssets }],
    ...["json", "postgres", "postgresql", "mysql", "mariadb"].map(elsewhere),
  ]);
}

function openDriver(url: string, options: OpenOptions): Promise<Driver> {
  return openBackend(backends(), url, options);
}

/** Tabs are one program, and hearing of their commits costs nothing. */
function withDefaults<Database>(options: ConnectOptions<Database>): ConnectOptions<Database> {
  if (!isRecord(options as unknown) || options.externalChanges !== undefined) return options;
  return { ...options, externalChanges: true };
}

/** What a generated `connect` calls. Nothing runs before it, so a bundler can drop all of this. */
export function connect<Database>(
  project: ProjectDefinition,
  url: string | undefined,
  options: ConnectOptions<Database> = {},
): Promise<Database> {
  usePlatform({ ...webPlatform, loadSqlite });
  return connectThrough(openDriver, project, url, withDefaults(options));
}
