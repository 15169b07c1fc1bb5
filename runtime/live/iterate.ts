import type { Observer } from "./types.js";
import type { Outcome } from "./watcher.js";

const DONE = { done: true, value: undefined } as const;

/** Not a generator, whose `return` would wait behind a `next` that may never be answered. */
export function iterate<Value>(
  subscribe: (observer: Observer<Value>) => () => void,
): AsyncIterableIterator<Value> {
  const askers: (() => void)[] = [];
  let latest: Outcome<Value> | undefined;
  let isDone = false;

  function hold(outcome: Outcome<Value> | undefined): void {
    latest = outcome;
    for (const wake of askers.splice(0)) wake();
  }

  function finish(): void {
    isDone = true;
    stop();
    hold(undefined);
  }

  const stop = subscribe({
    next: (value) => hold({ value }),
    error: (error) => hold({ error }),
    complete: finish,
  });

  return {
    async next() {
      while (!latest && !isDone) await new Promise<void>((wake) => askers.push(wake));
      const outcome = latest;
      latest = undefined;
      if (!outcome) return DONE;
      if ("value" in outcome) return { done: false, value: outcome.value };
      finish();
      throw outcome.error;
    },
    async return() {
      finish();
      return DONE;
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
