import type { Pool, PoolClient } from "pg";
import { ConnectionError } from "../../errors.js";
import type { Activity } from "../../util/lock.js";
import { cannotConnect } from "../shared/errors.js";
import { connectionSlots, type Slots } from "../shared/slots.js";
import { Client, type ClientOwner } from "./client.js";
import type { Server } from "./server.js";

/** Callers queue here and not in `pg`, whose time limit fails a long queue even while it moves. */
export class ClientPool {
  readonly slots: Slots;
  readonly #server: Server;
  readonly #pool: Pool;
  readonly #activity: Activity = { started: 0, running: 0 };
  readonly #owner: ClientOwner = {
    activity: this.#activity,
    released: () => this.slots.give(),
    generation: 0,
  };
  readonly #clients = new WeakMap<PoolClient, Client>();
  /** The pool has dropped the idle connection that failed. With no listener it would throw. */
  readonly #ignore = (): void => {};
  #closing: Promise<void> | undefined;

  constructor(server: Server, size: number, lockTimeout?: number) {
    this.#server = server;
    this.#pool = (server.borrowed ?? server.createPool(size)).on("error", this.#ignore);
    this.slots = connectionSlots(size, this.#activity, lockTimeout);
  }

  get open(): number {
    return this.#pool.totalCount;
  }

  async checkOut(): Promise<Client> {
    if (this.#closing) throw new ConnectionError("This database is closed.");
    await this.slots.take();
    let pooled: PoolClient;
    this.#activity.running++;
    try {
      pooled = await this.#server.connect(this.#pool);
    } catch (error) {
      this.slots.give();
      throw error;
    } finally {
      this.#activity.running--;
    }
    const known = this.#clients.get(pooled);
    const client = known ?? new Client(pooled, this.#owner);
    client.checkOut();
    return known ?? this.#adopt(client);
  }

  /** Waits for the calls in the queue. The application's own pool stays open. */
  close(): Promise<void> {
    return (this.#closing ??= this.slots.emptied().then(async () => {
      if (this.#server.borrowed) this.#pool.off("error", this.#ignore);
      else await this.#pool.end();
    }));
  }

  async #adopt(client: Client): Promise<Client> {
    try {
      await this.#server.setUp(client);
    } catch (cause) {
      client.retire();
      client.release();
      throw cannotConnect("PostgreSQL", cause);
    }
    this.#clients.set(client.pooled, client);
    return client;
  }
}
