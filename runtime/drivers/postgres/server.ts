import type { Socket } from "node:net";
import pg, { type ClientConfig, type Pool } from "pg";
import type { DriverOptions } from "../../contracts/options.js";
import { platform } from "../../contracts/platform.js";
import { messageOf } from "../../errors.js";
import { cannotConnect } from "../shared/errors.js";
import { checkBorrowed } from "../shared/server-url/tls.js";
import { NO_REQUEST, optionsOf } from "./address/session.js";
import { CheckedClient } from "./address/sign-in.js";
import type { Address } from "./address/url.js";
import type { Client } from "./client.js";
import { Settings } from "./settings.js";

const NO_TLS = "The server does not support SSL connections";
/** PgBouncer's words. */
const NO_OPTIONS = /^unsupported (startup parameter|options startup parameter)/;

const SCHEMA_CHECK = { sql: "select current_schema(), current_schema() = $1::name", writes: false };

/** How to reach one server, and what has been learnt about it. */
export class Server {
  /** The application's pool, where that stands in for a URL. */
  readonly borrowed: Pool | undefined;
  readonly #address: Address;
  readonly #options: DriverOptions;
  readonly #settings: Settings;
  #config: ClientConfig;
  #pooler: boolean | undefined;

  constructor(address: Address, options: DriverOptions) {
    this.borrowed = options.pool as Pool | undefined;
    this.#address = address;
    this.#options = options;
    this.#settings = new Settings(options, address.session);
    const startup = optionsOf(address.session);
    // A copy of a pool's own configuration would lack its password, which is not enumerable.
    this.#config =
      startup && !this.borrowed ? { ...address.config, options: startup } : address.config;
    this.#pooler = options.pooler ?? (address.pooler || undefined);
  }

  /** The same server, for a connection that is held too long to take from the application. */
  detached(): Server {
    if (!this.borrowed) return this;
    const address = { config: this.#config, session: NO_REQUEST };
    return new Server(address, { ...this.#options, pool: undefined });
  }

  /** Known once a connection has been set up. */
  get isBehindPooler(): boolean {
    return this.#pooler === true;
  }

  createPool(max: number): Pool {
    const config = (): ClientConfig => this.#config;
    const { signIn } = this.#address;
    // Given to the pool, the time limit on connecting would also cut its queue short.
    class ConfiguredClient extends CheckedClient {
      constructor() {
        super(config(), signIn);
      }
    }
    const idleTimeoutMillis = this.#options.idleTimeout;
    const allowExitOnIdle = !platform.hasNoProcess;
    return new pg.Pool({ Client: ConfiguredClient, max, idleTimeoutMillis, allowExitOnIdle });
  }

  async connect(pool: Pool): Promise<pg.PoolClient> {
    const tried = this.#config;
    try {
      return await pool.connect();
    } catch (cause) {
      const concession = this.#concession(tried, messageOf(cause));
      if (!concession) throw cannotConnect("PostgreSQL", cause);
      this.#config = { ...this.#config, ...concession };
      return this.connect(pool);
    }
  }

  async setUp(client: Client): Promise<void> {
    const { demands, session } = this.#address;
    const { database, connection } = client.pooled as unknown as pg.Client;
    if (demands) checkBorrowed(demands, database, connection.stream as Socket);
    this.#pooler ??= await leadsToPooler(client);
    const settings = this.#settings;
    const isShared = this.#pooler || this.borrowed !== undefined;
    const probed =
      isShared || settings.hasRequests ? (await client.once(settings.probeSql)).rows : [];
    settings.checkKind(probed);
    if (isShared) client.share(settings.local(probed, this.#pooler));
    else await client.once(settings.sessionSql(probed));
    if (session.schema !== undefined || settings.hasRequests)
      await checkSchema(client, session.requiresSchema ? session.schema : undefined);
  }

  /** What to do without after a refusal, where nothing that was asked for is lost by it. */
  #concession(tried: ClientConfig, refusal: string): ClientConfig | undefined {
    const { tlsIsOptional, session } = this.#address;
    if (refusal === NO_TLS && tlsIsOptional && tried.ssl) return { ssl: false };
    // `setUp` makes the settings that do not arrive.
    const options = session.routing.join(" ");
    const hasSettings = !this.borrowed && session.settings.size > 0 && tried.options !== options;
    return hasSettings && NO_OPTIONS.test(refusal) ? { options } : undefined;
  }
}

/** A pooler greets a client with a process id of its own making, not that of a server. */
async function leadsToPooler(client: Client): Promise<boolean> {
  const { rows } = await client.once("select pg_catalog.pg_backend_pid()");
  return rows[0]?.[0] !== (client.pooled as { processID?: number }).processID;
}

/**
 * The server skips a schema that is missing or forbidden, and uses the next in the path. With no
 * next one, statements fail until the schema is made. This also tries the local settings out.
 */
async function checkSchema(client: Client, schema: string | undefined): Promise<void> {
  const { rows } = await client.alone(SCHEMA_CHECK, () => client.once(SCHEMA_CHECK.sql, [schema]));
  const [actual, isAsked] = rows[0] ?? [];
  if (isAsked !== false) return;
  const advice =
    schema === "public"
      ? "Write search_path=public to use it all the same, or name the other"
      : "Create it and grant USAGE on it, or name the other";
  throw new Error(
    `the URL names the schema ${schema}, and the session would use ${String(actual)}. ${advice}.`,
  );
}
