import type { Socket } from "node:net";
import type { Connection, ConnectionOptions, Pool, PoolConnection } from "mysql2";
import type { DriverOptions } from "../../contracts/options.js";
import { cannotConnect } from "../shared/errors.js";
import { checkBorrowed, type PoolDemands } from "../shared/server-url/tls.js";
import type { Library } from "./library.js";
import { demandsOf, readUrl, type Address } from "./url.js";

/** What mysql2's types leave out. */
export type Link = Connection & {
  readonly stream: Socket;
  readonly serverStatus: number;
  readonly config: { readonly clientFlags: number; readonly database?: string };
};

const FOUND_ROWS = 2;

const OWN_CONNECTION: ConnectionOptions = {
  charset: "utf8mb4_general_ci",
  multipleStatements: true,
  flags: ["-LOCAL_FILES", "-IGNORE_SPACE"],
};

/** Where connections come from: a URL, or the application's pool. */
export class Server {
  readonly library: Library;
  readonly options: DriverOptions;
  readonly borrowed: Pool | undefined;
  readonly #source: Address | PoolDemands;

  constructor(library: Library, url: string, options: DriverOptions) {
    this.library = library;
    this.options = options;
    // The pool of mysql2/promise wraps a plain one.
    const given = options.pool as (Pool & { pool?: Pool }) | undefined;
    this.borrowed = given?.pool ?? given;
    this.#source = given ? demandsOf(url) : readUrl(url, options.baseDirectory);
  }

  async connect(): Promise<Link> {
    try {
      const source = this.#source;
      return await ("config" in source ? this.#dial(source) : borrow(this.borrowed!, source));
    } catch (cause) {
      throw cannotConnect("MySQL", cause);
    }
  }

  async #dial({ config, tlsIsOptional }: Address): Promise<Link> {
    const link = this.library.createConnection({ ...config, ...OWN_CONNECTION }) as Link;
    // Node checks a certificate against this, and against "localhost" for an IP address without it.
    Object.assign(link.stream, { _host: config.host });
    try {
      return await new Promise<Link>((resolve, reject) => {
        link.on("error", reject).once("connect", () => resolve(link));
      });
    } catch (error) {
      link.stream.destroy();
      const hasNoTls = (error as NodeJS.ErrnoException).code === "HANDSHAKE_NO_SSL_SUPPORT";
      if (!tlsIsOptional || !hasNoTls) throw error;
      return this.#dial({ config: { ...config, ssl: undefined }, tlsIsOptional: false });
    }
  }
}

async function borrow(pool: Pool, demands: PoolDemands): Promise<Link> {
  const link = await new Promise<PoolConnection & Link>((resolve, reject) => {
    pool.getConnection((error, lent) => (error ? reject(error) : resolve(lent as typeof link)));
  });
  try {
    checkBorrowed(demands, link.config.database, link.stream);
    if (link.config.clientFlags & FOUND_ROWS) return link;
    throw new Error("the pool has the flag FOUND_ROWS off, so an update could not count its rows");
  } catch (error) {
    link.release();
    throw error;
  }
}
