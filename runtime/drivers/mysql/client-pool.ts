import type { PoolConnection } from "mysql2";
import { ConnectionError } from "../../errors.js";
import type { Activity } from "../../util/lock.js";
import { cannotConnect } from "../shared/errors.js";
import { connectionSlots, type Slots } from "../shared/slots.js";
import { Client } from "./client.js";
import type { Link, Server } from "./server.js";
import { PROBE_SQL, Settings } from "./settings.js";

const SWEEP_INTERVAL = 10_000;

/** Not mysql2's own pool, whose idle connections keep the process alive. */
export class ClientPool {
  readonly slots: Slots;
  readonly #server: Server;
  readonly #activity: Activity = { started: 0, running: 0 };
  readonly #idle: Client[] = [];
  /** For the application's pool: what is known of each connection, and how to give it back. */
  readonly #borrowed = new WeakMap<Link, Client>();
  readonly #restoring = new Map<Client, string>();
  #sweeper: NodeJS.Timeout | undefined;
  /** How many at the bottom of the idle stack have not been needed since the last sweep. */
  #unneeded = 0;
  #closing: Promise<void> | undefined;

  constructor(server: Server, size: number) {
    this.#server = server;
    this.slots = connectionSlots(size, this.#activity, server.options.lockTimeout);
  }

  get open(): number {
    return this.slots.busy + this.#idle.filter(({ worn }) => !worn).length;
  }

  async checkOut(forStreams = false): Promise<Client> {
    if (this.#closing) throw new ConnectionError("This database is closed.");
    await this.slots.take();
    for (let client = this.#idle.pop(); client; client = this.#idle.pop()) {
      this.#unneeded = Math.min(this.#unneeded, this.#idle.length);
      if (client.worn) continue;
      client.link.stream.ref();
      return client;
    }
    this.#activity.running++;
    try {
      return await this.#setUp(await this.#server.connect(), forStreams);
    } catch (error) {
      this.slots.give();
      throw error;
    } finally {
      this.#activity.running--;
    }
  }

  release(client: Client): void {
    if (!client.autocommits) client.retire();
    if (this.#server.borrowed) return void this.#giveBack(client);
    if (client.worn) drop(client);
    else {
      client.link.stream.unref();
      this.#idle.push(client);
      this.#sweeper ??= setInterval(() => this.#sweep(), SWEEP_INTERVAL).unref();
    }
    this.slots.give();
  }

  /** Waits for the calls in the queue. The application's own pool stays open. */
  close(): Promise<void> {
    return (this.#closing ??= this.slots.emptied().then(async () => {
      clearInterval(this.#sweeper);
      await Promise.all(this.#idle.splice(0).map(quit));
    }));
  }

  #sweep(): void {
    for (const client of this.#idle.splice(0, this.#unneeded)) void quit(client);
    this.#unneeded = this.#idle.length;
    if (this.#idle.length > 0) return;
    clearInterval(this.#sweeper);
    this.#sweeper = undefined;
  }

  async #setUp(link: Link, forStreams: boolean): Promise<Client> {
    const shared = this.#server.borrowed !== undefined;
    const client = this.#borrowed.get(link) ?? new Client(link, this.#server, this.#activity);
    // With no listener, a connection that drops would end the process.
    link.on("error", client.retire).on("end", client.retire);
    try {
      const settings = (client.settings ??= await this.#probe(client));
      await client.script(settings.applySql(forStreams, shared));
      if (shared) {
        this.#borrowed.set(link, client);
        this.#restoring.set(client, settings.restoreSql(forStreams));
      }
      return client;
    } catch (cause) {
      drop(client);
      throw cannotConnect("MySQL", cause);
    }
  }

  async #probe(client: Client): Promise<Settings> {
    const settings = new Settings((await client.script(PROBE_SQL)).rows, this.#server.options);
    if (settings.characterSet === "utf8mb4") return settings;
    throw new Error(`the connection's character set is ${settings.characterSet}, not utf8mb4`);
  }

  async #giveBack(client: Client): Promise<void> {
    const restore = this.#restoring.get(client) as string;
    this.#restoring.delete(client);
    if (!client.worn) await client.script(restore).catch(client.retire);
    if (client.worn) drop(client);
    else {
      client.link.off("error", client.retire).off("end", client.retire);
      (client.link as Link & PoolConnection).release();
    }
    this.slots.give();
  }
}

/** The socket too, since the server may be in the middle of a result that nobody will read. */
function drop({ link }: Client): void {
  link.destroy();
  link.stream.destroy();
}

function quit({ link, worn }: Client): Promise<void> | undefined {
  if (worn || link.stream.destroyed) return undefined;
  return new Promise((resolve) => {
    link.stream.ref().once("close", resolve);
    link.end(() => link.stream.destroySoon());
  });
}
