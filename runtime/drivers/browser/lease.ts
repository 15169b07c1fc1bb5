import { TimeoutError } from "../../errors.js";

/** A tab that the browser then freezes holds up nobody. */
const IDLE_TIME = 250;
const ASK_INTERVAL = 25;

declare const navigator: {
  readonly locks?: {
    request(
      name: string,
      options: { signal?: AbortSignal; ifAvailable?: boolean },
      holder: (lock: unknown) => unknown,
    ): Promise<unknown>;
  };
};

export function hasWebLocks(): boolean {
  return typeof navigator === "object" && navigator.locks !== undefined;
}

/** Takes a Web Lock, which the browser frees when its tab dies. Returns what releases it. */
export function webLock(
  name: string,
  options: { signal?: AbortSignal; ifAvailable?: boolean },
): Promise<(() => void) | undefined> {
  return new Promise((resolve, reject) => {
    const hold = (lock: unknown): unknown =>
      lock ? new Promise<void>((release) => resolve(release)) : resolve(undefined);
    navigator.locks!.request(name, options, hold).catch(reject);
  });
}

export interface LeaseTerms {
  readonly name: string;
  readonly timeout: number;
  /** For the error of a wait that is too long. */
  readonly waitsFor: string;
  /** Runs before the lock is given up. Must not reject. */
  readonly leave?: () => Promise<unknown>;
}

/** A lock that is kept after its use, until it is idle or another tab asks. One user at a time. */
export class Lease {
  readonly #terms: LeaseTerms;
  readonly #channel: InstanceType<typeof BroadcastChannel>;
  #release: (() => void) | undefined;
  #leaving: Promise<unknown> | undefined;
  #timer: ReturnType<typeof setInterval> | undefined;
  #isInUse = false;
  #wasUsed = false;
  #isWanted = false;

  constructor(terms: LeaseTerms) {
    this.#terms = terms;
    this.#channel = new BroadcastChannel(terms.name);
    this.#channel.onmessage = () => {
      this.#isWanted = true;
      if (!this.#isInUse) this.#giveUp();
    };
  }

  /** For a use that takes no time. Returns whether the lock is held. */
  touch(): boolean {
    this.#wasUsed = true;
    return this.#release !== undefined;
  }

  async take(): Promise<void> {
    this.#isInUse = true;
    if (this.#release) return;
    const { name, timeout, waitsFor } = this.#terms;
    await this.#leaving;
    this.#isWanted = false;
    const ask = (): void => this.#channel.postMessage(null);
    const asking = setInterval(ask, ASK_INTERVAL);
    const signal = AbortSignal.timeout(timeout);
    try {
      const granted = webLock(name, { signal });
      ask();
      this.#release = await granted;
    } catch (error) {
      this.#isInUse = false;
      if (!signal.aborted) throw error;
      throw new TimeoutError(
        `Waited ${timeout} ms for ${waitsFor}. To wait longer, raise lockTimeout.`,
      );
    } finally {
      clearInterval(asking);
    }
    this.#timer = setInterval(() => {
      if (!this.#isInUse && !this.#wasUsed) this.#giveUp();
      this.#wasUsed = false;
    }, IDLE_TIME);
  }

  put(): void {
    this.#isInUse = false;
    this.#wasUsed = true;
    if (this.#isWanted) this.#giveUp();
  }

  async close(): Promise<void> {
    this.#channel.close();
    this.#giveUp();
    await this.#leaving;
  }

  #giveUp(): void {
    const release = this.#release;
    if (!release) return;
    this.#release = undefined;
    clearInterval(this.#timer);
    this.#leaving = Promise.resolve(this.#terms.leave?.()).then(release);
  }
}
