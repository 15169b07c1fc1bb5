// Picks Cloudflare Workers as the platform. The build puts this file in the place of node.ts.
import { connectThrough } from "./connect/connect.js";
import { openBackend, type Backend } from "./connect/open-backend.js";
import type { ConnectOptions } from "./connect/options.js";
import type { ProjectDefinition } from "./connect/project.js";
import type { Driver } from "./contracts/driver.js";
import type { OpenOptions } from "./contracts/options.js";
import { usePlatform } from "./contracts/platform.js";
import { openCustom } from "./drivers/custom/open.js";
import { openPostgres } from "./drivers/postgres/open.js";
import { PerRequestDriver } from "./drivers/workers/per-request.js";
import { ConnectionError } from "./errors.js";
import { markRequest, workersPlatform } from "./platform/workers/index.js";

usePlatform(workersPlatform);

/** A request may have six connections at once, and a stream takes one beside the pool's. */
const POOL_SIZE = 5;

function perRequest(open: Backend["open"]): Backend["open"] {
  return async (url, options) => {
    const again = (): Promise<Driver> =>
      open(url, { ...options, poolSize: options.poolSize ?? POOL_SIZE });
    return new PerRequestDriver(await again(), again, markRequest);
  };
}

/** A copy of the driver, since those who open the same one share its connections. */
const openOwnCustom: Backend["open"] = (url, { driver, ...options }) => {
  const copy = driver && {
    dialect: driver.dialect,
    maxConnections: driver.maxConnections,
    connect: () => driver.connect(),
  };
  return openCustom(url, { ...options, driver: copy });
};

const postgres: Backend = { open: perRequest(openPostgres), pool: "postgres" };

const elsewhere = (scheme: string): [string, Backend] => [
  scheme,
  {
    open() {
      throw new ConnectionError(`A Worker cannot open "${scheme}:". Use postgres://….`);
    },
  },
];

const BACKENDS = new Map<string, Backend>([
  ["postgres", postgres],
  ["postgresql", postgres],
  ["driver", { open: perRequest(openOwnCustom) }],
  ...["sqlite", "memory", "json", "assets", "mysql", "mariadb"].map(elsewhere),
]);

/** Connections close with their request, so nothing is left to close for being idle. */
function openDriver(url: string, options: OpenOptions): Promise<Driver> {
  return openBackend(BACKENDS, url, { ...options, idleTimeout: undefined });
}

/** What a generated `connect` calls. */
export function connect<Database>(
  project: ProjectDefinition,
  url: string | undefined,
  options: ConnectOptions<Database> = {},
): Promise<Database> {
  return connectThrough(openDriver, project, url, options);
}
