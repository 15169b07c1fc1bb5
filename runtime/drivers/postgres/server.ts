import pg, { type ClientConfig, type Pool } from "pg";
import type { DriverOptions } from "../../contracts/options.js";
import { ConnectionError, messageOf } from "../../errors.js";
import type { Client } from "./client.js";
import { Settings } from "./settings.js";
import { readUrl, type Address } from "./url.js";

const NO_TLS = "The server does not support SSL connections";

/** How to reach one server, and what has been learnt about it. */
export class Server {
  /** The application's pool, where that stands in for a URL. */
  readonly borrowed: Pool | undefined;
  readonly #options: DriverOptions;
  readonly #settings: Settings;
  readonly #tlsIsOptional: boolean;
  #config: ClientConfig;
  #pooler: boolean | undefined;

  constructor(address: Address, options: DriverOptions) {
    this.borrowed = options.pool as Pool | undefined;
    this.#options = options;
    this.#settings = new Settings(options);
    this.#tlsIsOptional = address.tlsIsOptional;
    this.#config = address.config;
    this.#pooler = options.pooler ?? (address.pooler || undefined);
  }

  static at(url: string, options: DriverOptions): Server {
    const pool = options.pool as Pool | undefined;
    if (!pool) return new Server(readUrl(url, options.baseDirectory), options);
    return new Server({ config: pool.options, tlsIsOptional: false, pooler: false }, options);
  }

  /** The same server, for a connection that is held too long to take from the application. */
  detached(): Server {
    if (!this.borrowed) return this;
    const address = { config: this.#config, tlsIsOptional: false, pooler: false };
    return new Server(address, { ...this.#options, pool: undefined });
  }

  /** Known once a connection has been set up. */
  get isBehindPooler(): boolean {
    return this.#pooler === true;
  }

  createPool(max: number): Pool {
    const config = (): ClientConfig => this.#config;
    // Given to the pool, the time limit on connecting would also cut its queue short.
    class ConfiguredClient extends pg.Client {
      constructor() {
        super(config());
      }
    }
    const idleTimeoutMillis = this.#options.idleTimeout;
    return new pg.Pool({ Client: ConfiguredClient, max, idleTimeoutMillis, allowExitOnIdle: true });
  }

  async connect(pool: Pool): Promise<pg.PoolClient> {
    try {
      return await pool.connect();
    } catch (cause) {
      if (!this.#tlsIsOptional || messageOf(cause) !== NO_TLS) throw connectionError(cause);
      this.#config = { ...this.#config, ssl: false };
      return pool.connect().catch((error: unknown) => Promise.reject(connectionError(error)));
    }
  }

  async setUp(client: Client): Promise<void> {
    this.#pooler ??= await leadsToPooler(client);
    if (!this.#pooler && !this.borrowed) return void (await client.once(this.#settings.sessionSql));
    client.share(this.#settings.local((await client.once(this.#settings.probeSql)).rows));
  }
}

/** A pooler greets a client with a process id of its own making, not that of a server. */
async function leadsToPooler(client: Client): Promise<boolean> {
  const { rows } = await client.once("select pg_catalog.pg_backend_pid()");
  return rows[0]?.[0] !== (client.pooled as { processID?: number }).processID;
}

export function connectionError(cause: unknown): ConnectionError {
  const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
  return new ConnectionError(`Cannot connect to PostgreSQL: ${reason}`, { cause });
}
