import type { Watch, WatchListener } from "../../contracts/driver.js";
import { ConnectionError } from "../../errors.js";
import type { ClientPool } from "./client-pool.js";
import type { Client } from "./client.js";
import type { Server } from "./server.js";

const CHANNEL = "dsm_changes";
/** NOTIFY takes less than 8000 bytes. */
const LONGEST_MESSAGE = 7999;
const FIRST_PAUSE = 50;
const LONGEST_PAUSE = 2000;
/** Finds out a connection that a network has dropped in silence. */
const PING_INTERVAL = 30_000;

/** What `pg` has for its own pool, and leaves out of its types. */
interface Referenced {
  ref?(): void;
  unref?(): void;
}

/** LISTEN and NOTIFY, on one connection that is opened again whenever it drops. */
export class Notifications implements Watch {
  readonly #server: Server;
  readonly #pool: ClientPool;
  readonly #listener: WatchListener;
  #client: Client | undefined;
  #connecting: Promise<Client> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #stopped = false;
  #hasListened = false;

  private constructor(server: Server, pool: ClientPool, listener: WatchListener) {
    this.#server = server;
    this.#pool = pool;
    this.#listener = listener;
  }

  /** The pool is closed along with the watch. */
  static async start(server: Server, pool: ClientPool, listener: WatchListener): Promise<Watch> {
    const watch = new Notifications(server, pool, listener);
    try {
      await watch.#connection();
      return watch;
    } catch (error) {
      await watch.stop();
      throw error;
    }
  }

  async announce(message: string): Promise<void> {
    const payload = Buffer.byteLength(message) > LONGEST_MESSAGE ? "" : message;
    const client = await this.#connection();
    // The process must not end before the others are told.
    (client.pooled as Referenced).ref?.();
    try {
      await client.once("select pg_catalog.pg_notify($1, $2)", [CHANNEL, payload]);
    } finally {
      (client.pooled as Referenced).unref?.();
    }
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#connecting?.catch(() => {});
    clearTimeout(this.#timer);
    if (this.#client) this.#drop(this.#client);
    await this.#pool.close();
  }

  async #connection(): Promise<Client> {
    if (this.#client) return this.#client;
    return (this.#connecting ??= this.#listen().finally(() => (this.#connecting = undefined)));
  }

  async #listen(): Promise<Client> {
    const client = await this.#pool.checkOut();
    // A connection that has listened never goes back into use.
    client.retire();
    try {
      if (this.#server.isBehindPooler) {
        throw new ConnectionError(
          "externalChanges cannot listen through a transaction pooler. Give directUrl, the URL " +
            "of the server itself; or pooler: false, if each client keeps its own session there.",
        );
      }
      await client.once(`listen ${CHANNEL}`);
    } catch (error) {
      client.release();
      throw error;
    }
    this.#client = client;
    client.pooled.on("error", () => this.#drop(client));
    client.pooled.on("notification", ({ channel, payload = "" }) => {
      if (channel === CHANNEL) this.#listener(payload);
    });
    (client.pooled as Referenced).unref?.();
    this.#pingLater(client);
    // Whatever was announced while nobody listened is gone.
    if (this.#hasListened) this.#listener("");
    this.#hasListened = true;
    return client;
  }

  #pingLater(client: Client): void {
    this.#after(PING_INTERVAL, () => {
      this.#after(PING_INTERVAL, () => this.#drop(client));
      client.once("select").then(
        () => this.#client === client && this.#pingLater(client),
        () => this.#drop(client),
      );
    });
  }

  #drop(client: Client): void {
    if (this.#client !== client) return;
    this.#client = undefined;
    client.release();
    this.#reconnect(FIRST_PAUSE);
  }

  #reconnect(pause: number): void {
    this.#after(pause, () => {
      this.#connection().catch(() => this.#reconnect(Math.min(pause * 2, LONGEST_PAUSE)));
    });
  }

  #after(milliseconds: number, work: () => void): void {
    clearTimeout(this.#timer);
    if (!this.#stopped) this.#timer = setTimeout(work, milliseconds).unref();
  }
}
