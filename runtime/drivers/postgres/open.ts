import type { Driver } from "../../contracts/driver.js";
import type { DriverOptions, OpenOptions } from "../../contracts/options.js";
import { ConnectionError } from "../../errors.js";
import { ReplicatedDriver } from "../shared/replicas.js";
import { PostgresDriver } from "./driver.js";
import { Server } from "./server.js";

/** Only the primary has to be there: reads fall back on it while a replica is not. */
export async function openPostgres(url: string, options: OpenOptions): Promise<Driver> {
  const { directUrl, replicas = [] } = options;
  // A direct URL is taken at its word: a proxy that keeps sessions apart looks like a pooler.
  const direct =
    directUrl === undefined
      ? undefined
      : otherServer("directUrl", directUrl, { ...options, pooler: false });
  const pooler = options.pooler || undefined;
  const standbys = replicas.map((each) => otherServer("replicas", each, { ...options, pooler }));
  const server = (options.forMigrations && direct) || Server.at(url, options);
  const primary = new PostgresDriver(server, options, direct);
  try {
    (await primary.acquire()).release();
  } catch (error) {
    await primary.close();
    throw error;
  }
  if (standbys.length === 0) return primary;
  const readers = standbys.map((standby) => new PostgresDriver(standby, options));
  return new ReplicatedDriver(primary, readers, options.lockTimeout);
}

function otherServer(option: string, url: string, options: DriverOptions): Server {
  if (!/^postgres(ql)?:/i.test(url)) {
    throw new ConnectionError(`The option ${option} takes postgres:// URLs, as the primary has.`);
  }
  return Server.at(url, { ...options, pool: undefined });
}
