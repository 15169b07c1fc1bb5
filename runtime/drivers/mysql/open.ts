import type { Driver } from "../../contracts/driver.js";
import type { OpenOptions } from "../../contracts/options.js";
import { ConnectionError } from "../../errors.js";
import { ReplicatedDriver } from "../shared/replicas.js";
import { MysqlDriver } from "./driver.js";
import { loadLibrary } from "./library.js";
import { Server } from "./server.js";

/** Only the primary has to be there: reads fall back on it while a replica is not. */
export async function openMysql(url: string, options: OpenOptions): Promise<Driver> {
  const library = await loadLibrary();
  const readers = (options.replicas ?? []).map((each) => {
    if (!/^(mysql|mariadb):/i.test(each)) {
      throw new ConnectionError("The option replicas takes mysql:// URLs, as the primary has.");
    }
    // Unlike a standby of PostgreSQL, a replica may accept a write.
    const replica = new Server(library, each, { ...options, pool: undefined, readOnly: true });
    return new MysqlDriver(replica);
  });
  const primary = new MysqlDriver(new Server(library, url, options));
  (await primary.acquire()).release();
  if (readers.length === 0) return primary;
  return new ReplicatedDriver(primary, readers, options.lockTimeout);
}
