import { platform, type BackgroundTimer } from "../contracts/platform.js";

/** Switching costs more than it saves between transactions that follow each other closely. */
const QUIET_TIME = 100;

/**
 * The transaction whose callback is running. Before Node 24, following that slows every promise in
 * the process, so it is switched off while no answer could matter.
 */
export class AmbientTransaction<Transaction extends object> {
  readonly #storage = platform.asyncValue<Transaction | undefined>();
  readonly #collected = new FinalizationRegistry<undefined>(() => this.#letGo());
  /** Open transactions, and those that were rolled back and that some work may still belong to. */
  #holds = 0;
  #isOn = false;
  #timer: BackgroundTimer | undefined;

  getStore(): Transaction | undefined {
    return this.#isOn ? this.#storage.getStore() : undefined;
  }

  run<Result>(transaction: Transaction | undefined, work: () => Result): Result {
    if (transaction) this.#isOn = true;
    return this.#isOn ? this.#storage.run(transaction, work) : work();
  }

  /** For an outermost transaction, as `ended` is. */
  began(): void {
    this.#holds++;
  }

  ended(): void {
    this.#letGo();
  }

  /** Work that outlives a rollback has to fail, however late it comes. */
  rolledBack(transaction: Transaction): void {
    this.#holds++;
    this.#collected.register(transaction, undefined);
  }

  disable(): void {
    this.#isOn = false;
    this.#storage.disable();
  }

  #letGo(): void {
    if (--this.#holds > 0 || !this.#isOn) return;
    // Made outside the transaction, which it would otherwise keep in memory.
    this.#timer ??= this.#storage.run(undefined, () =>
      platform.backgroundTimer(() => this.#holds === 0 && this.disable(), QUIET_TIME),
    );
    this.#timer.restart();
  }
}
