import { AsyncLocalStorage } from "node:async_hooks";
import { createCipheriv, createDecipheriv, createHash } from "node:crypto";
import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { AesGcm, Platform } from "../../contracts/platform.js";
import { kyselyLoader } from "./kysely-loader.js";
import { projectFolder } from "./project-folder.js";

const ALGORITHM = "aes-256-gcm";
const TAG_BYTES = 16;

const aesGcm: AesGcm = {
  encrypt(key, nonce, label, text) {
    const cipher = createCipheriv(ALGORITHM, key, nonce).setAAD(Buffer.from(label));
    return Buffer.concat([cipher.update(text, "utf8"), cipher.final(), cipher.getAuthTag()]);
  },
  decrypt(key, nonce, label, sealed) {
    const decipher = createDecipheriv(ALGORITHM, key, nonce, { authTagLength: TAG_BYTES });
    decipher.setAAD(Buffer.from(label)).setAuthTag(sealed.subarray(-TAG_BYTES));
    const text = decipher.update(sealed.subarray(0, -TAG_BYTES));
    return Buffer.concat([text, decipher.final()]).toString("utf8");
  },
};

/** The development servers of Next.js and Vite set this variable, and Bun has the flag. */
export function hotReloads(): boolean {
  return process.env.NODE_ENV === "development" || process.execArgv.includes("--hot");
}

export const nodePlatform: Platform = {
  env: (name) => process.env[name],
  warn: (message, details) => process.emitWarning(message, details),
  isDeepEqual: isDeepStrictEqual,

  sha256: (text) => createHash("sha256").update(text).digest(),
  loadAesGcm: async () => aesGcm,
  toBase64: ({ buffer, byteOffset, length }, alphabet = "base64") =>
    Buffer.from(buffer, byteOffset, length).toString(alphabet),
  fromBase64: (text) => Buffer.from(text, "base64"),

  hasAsyncContext: true,
  asyncValue: () => new AsyncLocalStorage(),
  captureContext: () => AsyncLocalStorage.snapshot(),
  backgroundTimer(work, milliseconds, repeats) {
    const timer = (repeats ? setInterval : setTimeout)(work, milliseconds).unref();
    return {
      restart: () => timer.refresh(),
      keepAlive: (keeps) => (keeps ? timer.ref() : timer.unref()),
      cancel: () => clearTimeout(timer),
    };
  },
  soon(work) {
    const immediate = setImmediate(work);
    return () => clearImmediate(immediate);
  },

  absolutePath: (path) => resolve(path),
  projectFolder,
  loadSqlite: async () => (await import("./sqlite/index.js")).loadSqlite(),
  kyselyLoader,
};
