import { TimeoutError } from "../errors.js";

/** What a lock's holder has done, so that waiters can tell a slow holder from a stuck one. */
export interface Activity {
  started: number;
  running: number;
}

export interface StallLimit {
  readonly activity: Activity;
  readonly milliseconds: number;
  readonly advice: string;
}

interface Waiter {
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
  /** The first watch period that this waiter sits through from its start. */
  readonly period: number;
}

/**
 * First come, first served. With a `StallLimit`, waiters fail once the holder has done nothing for
 * that long: it is most likely waiting for one of them. A queue that moves never times out.
 */
export class Lock {
  readonly #limit: StallLimit | undefined;
  // A set keeps its order and, unlike a long array, gives up its first entry cheaply.
  readonly #waiters = new Set<Waiter>();
  #next: Iterator<Waiter> | undefined;
  #held = false;
  #period = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(limit?: StallLimit) {
    this.#limit = limit;
  }

  get held(): boolean {
    return this.#held;
  }

  acquire(): Promise<void> {
    if (!this.#held) {
      this.#held = true;
      return Promise.resolve();
    }
    return new Promise((resolve, reject) => {
      this.#waiters.add({ resolve, reject, period: this.#period + 1 });
      if (this.#limit && !this.#timer) this.#watch(this.#limit);
    });
  }

  release(): void {
    if (this.#waiters.size === 0) {
      this.#held = false;
      return;
    }
    this.#next ??= this.#waiters.values();
    const waiter = this.#next.next().value as Waiter;
    this.#remove(waiter);
    if (this.#limit) this.#limit.activity.started++;
    waiter.resolve();
  }

  async run<T>(work: () => T | Promise<T>): Promise<T> {
    await this.acquire();
    try {
      return await work();
    } finally {
      this.release();
    }
  }

  failWaiters(error: unknown, upToPeriod = Infinity): void {
    for (const waiter of this.#waiters) {
      if (waiter.period > upToPeriod) break;
      this.#remove(waiter);
      waiter.reject(error);
    }
  }

  #remove(waiter: Waiter): void {
    this.#waiters.delete(waiter);
    if (this.#waiters.size > 0) return;
    clearTimeout(this.#timer);
    this.#timer = this.#next = undefined;
  }

  #watch(limit: StallLimit): void {
    const { activity, milliseconds, advice } = limit;
    const period = ++this.#period;
    const { started, running } = activity;
    this.#timer = setTimeout(() => {
      if (activity.started === started && running === 0) {
        const message = `Waited ${milliseconds} ms for a transaction that is doing nothing.`;
        this.failWaiters(new TimeoutError(`${message} ${advice}`), period);
      }
      if (this.#waiters.size > 0) this.#watch(limit);
    }, milliseconds);
  }
}
