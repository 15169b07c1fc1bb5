import { Lock, type StallLimit } from "../../util/lock.js";

export const NO_FREE_CONNECTION =
  "There is no free connection: each open transaction and each stream holds one. " +
  "End them sooner, or raise poolSize.";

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
