import { DEFAULT_LOCK_TIMEOUT } from "../../contracts/options.js";
import { Lock, type Activity, type StallLimit } from "../../util/lock.js";

const NO_FREE_CONNECTION =
  "There is no free connection: each open transaction and each stream holds one. " +
  "End them sooner, or raise poolSize.";

/** For a pool of connections, whose callers give up once those who hold one all do nothing. */
export function connectionSlots(
  size: number,
  activity: Activity,
  milliseconds = DEFAULT_LOCK_TIMEOUT,
): Slots {
  return new Slots(size, { activity, milliseconds, advice: NO_FREE_CONNECTION });
}

/** Lets `size` callers in at a time, in the order of their arrival. */
export class Slots {
  readonly #size: number;
  /** Stays held for as long as every slot is taken. */
  readonly #door: Lock;
  readonly #whenEmpty: (() => void)[] = [];
  #busy = 0;
  #waiting = 0;

  constructor(size: number, limit?: StallLimit) {
    this.#size = size;
    this.#door = new Lock(limit);
  }

  get busy(): number {
    return this.#busy;
  }

  get waiting(): number {
    return this.#waiting;
  }

  async take(): Promise<void> {
    this.#waiting++;
    try {
      await this.#door.acquire();
    } finally {
      this.#waiting--;
    }
    if (++this.#busy < this.#size) this.#door.release();
  }

  give(): void {
    if (this.#busy-- === this.#size) this.#door.release();
    if (this.#busy + this.#waiting > 0) return;
    for (const resolve of this.#whenEmpty.splice(0)) resolve();
  }

  /** Settles once nobody holds a slot or waits for one. */
  async emptied(): Promise<void> {
    while (this.#busy + this.#waiting > 0) {
      await new Promise<void>((resolve) => this.#whenEmpty.push(resolve));
    }
  }
}
