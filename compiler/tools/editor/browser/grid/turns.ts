import { inOrder } from "../edits.js";
import { reportFailure } from "../toast.js";

/**
 * Takes a person's actions in the order in which they were made. While one waits for the server
 * to say what the rows are, the later ones wait too, so that each finds the grid that it expects.
 */
export class Turns {
  isWaiting = false;
  readonly #held: (() => void)[] = [];
  readonly #onDone: () => void;

  constructor(onDone: () => void) {
    this.#onDone = onDone;
  }

  take(action: () => void): void {
    this.#held.push(action);
    this.#resume();
  }

  /** For the rest of an action, whose first part may have begun to wait. */
  next(action: () => void): void {
    if (this.isWaiting) this.#held.unshift(action);
    else action();
  }

  /** Within an action: runs the steps once every save is done, and holds later actions back. */
  waitFor(...steps: (() => Promise<unknown>)[]): void {
    this.isWaiting = true;
    void inOrder(async () => {}).then(async () => {
      for (const step of steps) await step().catch(reportFailure).catch(reportError);
      this.isWaiting = false;
      this.#resume();
    });
  }

  #resume(): void {
    while (!this.isWaiting && this.#held.length > 0) this.#held.shift()?.();
    this.#onDone();
  }
}
