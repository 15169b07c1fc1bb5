import type { Pool } from "pg";
import type { Driver } from "../../contracts/driver.js";
import type { OpenOptions } from "../../contracts/options.js";
import { select } from "../../contracts/plain-sql.js";
import { ConnectionError } from "../../errors.js";
import { ReplicatedDriver } from "../shared/replicas.js";
import { readPool, readUrl, type Address } from "./address/url.js";
import { PostgresDriver } from "./driver.js";
import { Server } from "./server.js";

const PLACE = `select datname, oid::text, current_schema()
  from pg_catalog.pg_database where datname = current_database()`;

/** Where a connection finds its tables. */
interface Place {
  readonly database: string;
  readonly oid: string;
  readonly schema: string | null;
}

/** Only the primary has to be there: reads fall back on it while a replica is not. */
export async function openPostgres(url: string, options: OpenOptions): Promise<Driver> {
  const { directUrl, replicas = [], baseDirectory } = options;
  const pool = options.pool as Pool | undefined;
  const main = pool ? readPool(pool.options, url) : readUrl(url, baseDirectory);
  const own = { ...options, pool: undefined };
  // A direct URL is taken at its word: a proxy that keeps sessions apart looks like a pooler.
  const direct =
    directUrl === undefined
      ? undefined
      : new Server(otherAddress("directUrl", directUrl, main, options), { ...own, pooler: false });
  const standbys = replicas.map((each) => otherAddress("replicas", each, main, options));
  const primary = new PostgresDriver(new Server(main, options), options, direct);
  try {
    (await primary.acquire()).release();
    const listens = "externalChanges" in options && options.externalChanges === true;
    const usesDirect = direct && (options.forMigrations || listens);
    const place = usesDirect || standbys.length > 0 ? await placeOf(primary) : undefined;
    if (place) checkReplicas(standbys, [place.schema, main.session.schema]);
    if (place && usesDirect) await checkDirect(new PostgresDriver(direct, own), place);
  } catch (error) {
    await primary.close();
    throw error;
  }
  if (direct && options.forMigrations) {
    await primary.close();
    return new PostgresDriver(direct, own);
  }
  if (standbys.length === 0) return primary;
  const pooler = options.pooler || undefined;
  const readers = standbys.map(
    (standby) => new PostgresDriver(new Server(standby, { ...own, pooler }), options),
  );
  return new ReplicatedDriver(primary, readers, options.lockTimeout);
}

/** One that names no schema has the primary's. */
function otherAddress(option: string, url: string, main: Address, options: OpenOptions): Address {
  if (!/^postgres(ql)?:/i.test(url)) {
    throw new ConnectionError(`The option ${option} takes postgres:// URLs, as the primary has.`);
  }
  const address = readUrl(url, options.baseDirectory, option === "replicas");
  const { session } = address;
  const path = main.session.settings.get("search_path");
  if (session.schema !== undefined && session.schema !== main.session.schema) return address;
  const settings = new Map(session.settings);
  if (path !== undefined && !settings.has("search_path")) settings.set("search_path", path);
  const { schema } = main.session;
  const requiresSchema = session.requiresSchema || main.session.requiresSchema;
  return { ...address, session: { ...session, settings, schema, requiresSchema } };
}

async function placeOf(driver: Driver): Promise<Place> {
  const [database, oid, schema] = (await select(driver, PLACE))[0] as [
    string,
    string,
    string | null,
  ];
  return { database, oid, schema };
}

/** `schemas` are the one that the primary uses, and the one that its URL names. */
function checkReplicas(standbys: readonly Address[], schemas: readonly unknown[]): void {
  const other = standbys.find(
    ({ session: { schema } }) => schema !== undefined && !schemas.includes(schema),
  );
  if (!other) return;
  throw new ConnectionError(
    `A URL in replicas names the schema ${other.session.schema}, which is not the primary's. ` +
      "Leave it out, and the replica has the same one.",
  );
}

/** A pooler may give a database another name, so the servers are asked and not the URLs. */
async function checkDirect(driver: Driver, main: Place): Promise<void> {
  const direct = await placeOf(driver).finally(() => driver.close());
  const describe = ({ database, schema }: Place): string =>
    `${database}.${schema ?? "(no schema)"}`;
  const isNamesake = describe(direct) === describe(main);
  if (isNamesake && direct.oid === main.oid) return;
  const difference = isNamesake
    ? `${describe(direct)} on another server than the main URL does`
    : `${describe(direct)}, and the main URL to ${describe(main)}`;
  throw new ConnectionError(`directUrl leads to ${difference}. They must lead to one place.`);
}
