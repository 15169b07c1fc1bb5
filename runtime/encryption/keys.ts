import { platform } from "../contracts/platform.js";
import { EncryptionError } from "../errors.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import { isRecord } from "../util/objects.js";

export interface EncryptionKeys {
  /** By id. Each is 32 bytes, or those bytes in base64. Keep an old key until it is rotated out. */
  readonly keys: Readonly<Record<string, string | Uint8Array>>;
  /** The id of the key that new values are encrypted with. */
  readonly current: string;
}

/** Fetches keys from a vault or the system's keychain, once for each `connect`. */
export interface KeyProvider {
  loadKeys(): MaybePromise<EncryptionKeys>;
}

export interface KeyRing {
  readonly keys: ReadonlyMap<string, Uint8Array>;
  readonly current: string;
}

export async function loadKeyRing(source: EncryptionKeys | KeyProvider): Promise<KeyRing> {
  // `in` would quote a text in its error, and that text would be the key.
  const isProvider = typeof (source as Partial<KeyProvider>).loadKeys === "function";
  const given: unknown = isProvider ? await (source as KeyProvider).loadKeys() : source;
  if (!isRecord(given) || !isRecord(given.keys)) {
    throw new EncryptionError(
      `${isProvider ? "loadKeys() must give" : "encryption must be"} { keys: { <id>: <key> }, current: <id> }.`,
    );
  }
  const { keys, current } = given;
  const ring = new Map(Object.entries(keys).map(([id, key]) => [id, readKey(id, key)]));
  if (typeof current !== "string" || !ring.has(current)) {
    // Not quoted: a key itself is easily put where its id belongs.
    throw new EncryptionError("encryption.current must be the id of one of encryption.keys.");
  }
  return { keys: ring, current };
}

function readKey(id: string, key: unknown): Uint8Array {
  if (!/^[\w.-]{1,32}$/.test(id)) {
    throw new EncryptionError(
      "A key's id is 1 to 32 letters, digits, dots, dashes or underscores.",
    );
  }
  if (key instanceof Uint8Array && key.length === 32) return new Uint8Array(key);
  if (typeof key === "string" && /^[\w+/-]{43}=?$/.test(key.trim())) {
    return platform.fromBase64(key);
  }
  throw new EncryptionError(
    `The key "${id}" must be 32 bytes, or 32 bytes in base64. Make one with: openssl rand -base64 32`,
  );
}
