import { AsyncLocalStorage } from "node:async_hooks";
import type { AsyncValue, BackgroundTimer, Platform } from "../../contracts/platform.js";
import { ConnectionError } from "../../errors.js";
import { webPlatform } from "../web/index.js";

/** workerd's `disable` throws. A store costs nothing there, so it can stay on. */
function asyncValue<Value>(): AsyncValue<Value> {
  const storage = new AsyncLocalStorage<Value>();
  return {
    getStore: () => storage.getStore(),
    run: (value, work) => storage.run(value, work),
    disable() {},
  };
}

/** It is never cleared: each request numbers its own timers, and the number may be another's. */
function backgroundTimer(
  work: () => void,
  milliseconds: number,
  repeats?: "repeats",
): BackgroundTimer {
  let turn = 0;
  const restart = (): void => {
    const mine = ++turn;
    setTimeout(() => {
      if (mine !== turn) return;
      if (repeats) restart();
      work();
    }, milliseconds);
  };
  restart();
  return { restart, keepAlive() {}, cancel: () => void turn++ };
}

/** Returns a test of whether the request that is being served is still this one. */
export function markRequest(): () => boolean {
  // A Worker has no name for its request, but a snapshot refuses to run in any other.
  const snapshot = AsyncLocalStorage.snapshot();
  return () => {
    try {
      return snapshot(() => true);
    } catch {
      return false;
    }
  };
}

/** Cloudflare Workers, with `nodejs_compat`. */
export const workersPlatform: Platform = {
  ...webPlatform,
  env: (name) => process.env[name],
  hasNoProcess: true,
  hasAsyncContext: true,
  asyncValue,
  captureContext: () => AsyncLocalStorage.snapshot(),
  backgroundTimer,
  soon: (work) => backgroundTimer(work, 0).cancel,
  loadSqlite: () => Promise.reject(new ConnectionError("A Worker has no SQLite of its own.")),
};
