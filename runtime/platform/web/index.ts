import { sha256 } from "@noble/hashes/sha2.js";
import { dequal } from "dequal";
import type { AsyncValue, BackgroundTimer, Platform } from "../../contracts/platform.js";
import { fromBase64, toBase64 } from "./base64.js";

/** With no async context, a value lasts only until `work` first awaits. */
function synchronousValue<Value>(): AsyncValue<Value> {
  let current: Value | undefined;
  return {
    getStore: () => current,
    run(value, work) {
      const outer = current;
      current = value;
      try {
        return work();
      } finally {
        current = outer;
      }
    },
    disable() {},
  };
}

function backgroundTimer(
  work: () => void,
  milliseconds: number,
  repeats?: "repeats",
): BackgroundTimer {
  const start = (): ReturnType<typeof setTimeout> =>
    repeats ? setInterval(work, milliseconds) : setTimeout(work, milliseconds);
  let timer = start();
  return {
    restart() {
      clearTimeout(timer);
      timer = start();
    },
    keepAlive() {},
    cancel: () => clearTimeout(timer),
  };
}

/** By a message, since a hidden tab's timers may wait a minute. */
function soon(work: () => void): () => void {
  const { port1, port2 } = new MessageChannel();
  const cancel = (): void => port1.close();
  Object.assign(port1, { onmessage: () => (cancel(), work()) });
  port2.postMessage(null);
  return () => (Object.assign(port1, { onmessage: null }), cancel());
}

/** Bundlers replace these words, so a production build runs no seeder of development. */
function bundledMode(): string | undefined {
  try {
    return process.env.NODE_ENV;
  } catch {
    return undefined;
  }
}

/** For any host with the web's standard globals. The entry point adds its SQLite. */
export const webPlatform: Omit<Platform, "loadSqlite"> = {
  env: (name) => (name === "NODE_ENV" ? bundledMode() : undefined),
  warn: (message, details) => console.warn(`DataSmithWarning: ${message}`, details?.detail ?? ""),
  isDeepEqual: dequal,

  sha256: (text) => sha256(new TextEncoder().encode(text)),
  loadAesGcm: async () => (await import("./aes-gcm.js")).aesGcm,
  toBase64,
  fromBase64,

  hasAsyncContext: false,
  asyncValue: synchronousValue,
  captureContext: () => (work) => work(),
  backgroundTimer,
  soon,

  absolutePath: (path) => path.replace(/^(\.\/)+/, ""),
  projectFolder: () => "",
  kyselyLoader: () => undefined,
};
