import type { DriverHealth } from "../../contracts/driver.js";
import { OpenCursors } from "./open-cursors.js";
import type { Slots } from "./slots.js";

const DEFAULT_POOL_SIZE = 10;

interface ClientPool {
  readonly slots: Slots;
  readonly open: number;
  close(): Promise<void>;
}

/** The pools of a driver for a database server. */
export abstract class PooledDriver<Pool extends ClientPool> {
  readonly ephemeral = false;
  readonly hasReaders = false;
  protected readonly poolSize: number;
  protected readonly pool: Pool;
  /** Apart from the rest, so that open streams cannot starve the writes inside their loops. */
  protected readonly streamPool: Pool;
  protected readonly cursors = new OpenCursors();

  /** `borrowed` is the application's own pool, which serves the streams too. */
  constructor(create: (size: number) => Pool, size?: number, borrowed?: { max?: number }) {
    this.poolSize = Math.min(size ?? borrowed?.max ?? DEFAULT_POOL_SIZE, borrowed?.max ?? Infinity);
    this.pool = create(this.poolSize);
    this.streamPool = borrowed ? this.pool : create(this.poolSize);
  }

  async close(): Promise<void> {
    await Promise.all([this.cursors.close(), this.pool.close(), this.streamPool.close()]);
  }

  protected connections(): DriverHealth["connections"] {
    const connections = { open: 0, busy: 0, waiting: 0 };
    for (const { open, slots } of new Set([this.pool, this.streamPool])) {
      connections.open += open;
      connections.busy += slots.busy;
      connections.waiting += slots.waiting;
    }
    return connections;
  }
}
