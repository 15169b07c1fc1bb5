import { sleep } from "../../util/deadline.js";
import type { MaybePromise } from "../../util/maybe-promise.js";
import { isBusy } from "./failures.js";

const LONGEST_PAUSE = 20;

/**
 * Waits for another connection's lock without blocking the event loop. SQLite's own busy handler
 * would block it, and with it a lock holder in this same process.
 */
export function retryWhileBusy<T>(attempt: () => T, timeout: number): MaybePromise<T> {
  try {
    return attempt();
  } catch (error) {
    if (!isBusy(error)) throw error;
    return keepTrying(attempt, timeout);
  }
}

async function keepTrying<T>(attempt: () => T, timeout: number): Promise<T> {
  const deadline = performance.now() + timeout;
  for (let tries = 1; ; tries++) {
    // At random, so that waiting processes do not wake in step.
    await sleep(Math.random() * Math.min(tries * 2, LONGEST_PAUSE));
    try {
      return attempt();
    } catch (error) {
      if (!isBusy(error) || performance.now() >= deadline) throw error;
    }
  }
}
