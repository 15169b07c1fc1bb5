import { QueryError } from "../errors.js";
import type { OpenSqlite } from "./sqlite-handle.js";

/** A value that follows the work which `run` starts, through its awaits and callbacks. */
export interface AsyncValue<Value> {
  getStore(): Value | undefined;
  run<Result>(value: Value, work: () => Result): Result;
  /** Forgets the value, until the next `run`. */
  disable(): void;
}

export type AsyncContext = <Result>(work: () => Result) => Result;

/** It does not keep the program alive, unless it is told to. */
export interface BackgroundTimer {
  restart(): void;
  keepAlive(keeps: boolean): void;
  cancel(): void;
}

/** AES-256-GCM with a tag of 16 bytes, which follows the ciphertext. */
export interface AesGcm {
  encrypt(key: Uint8Array, nonce: Uint8Array, label: string, text: string): Uint8Array;
  /** Throws unless the tag is right. */
  decrypt(key: Uint8Array, nonce: Uint8Array, label: string, sealed: Uint8Array): string;
}

/**
 * What the runtime needs of its host, beyond what every host has: `setTimeout`, `performance`,
 * `TextEncoder`, and the randomness of the global `crypto`.
 */
export interface Platform {
  env(name: string): string | undefined;
  warn(message: string, details?: { type: string; detail: string | undefined }): void;
  isDeepEqual(this: void, a: unknown, b: unknown): boolean;

  sha256(text: string): Uint8Array;
  loadAesGcm(): Promise<AesGcm>;
  toBase64(bytes: Uint8Array, alphabet?: "base64" | "base64url"): string;
  /** Takes either alphabet. */
  fromBase64(text: string): Uint8Array;

  /** There is no process that a socket or a timer could keep alive, and no way to say that it must not. */
  readonly hasNoProcess?: true;
  /** Without it, an `AsyncValue` lasts only until the first `await` of its work. */
  readonly hasAsyncContext: boolean;
  asyncValue<Value>(): AsyncValue<Value>;
  captureContext(this: void): AsyncContext;
  backgroundTimer(work: () => void, milliseconds: number, repeats?: "repeats"): BackgroundTimer;
  /** Runs `work` once waiting input and output have had their turn. Returns what cancels that. */
  soon(work: () => void): () => void;

  absolutePath(path: string): string;
  /** The folder of a project's main schema file, given by its path in the project's package. */
  projectFolder(schemaFile: string): string;
  loadSqlite(): Promise<OpenSqlite>;
  /** What loads `runtime/kysely/index.ts` with no promise, where the host can. */
  kyselyLoader(): (() => unknown) | undefined;
}

/** A program has one host, which the entry point that it imports has named. */
export let platform: Platform;

export function usePlatform(host: Platform): void {
  platform = host;
}

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => platform.soon(resolve));
}

export const USE_TX =
  "This host has no async context, so inside db.transaction(async (tx) => …) make every call on " +
  "that `tx`, not on `db` or an outer transaction.";

/** For those who wait for an idle transaction, which is most likely waiting for them. */
export function stallAdvice(advice: string): string {
  return platform.hasAsyncContext ? advice : `${USE_TX} ${advice}`;
}

/** For a call whose value would be lost, with no sign of that, at the first `await` of its work. */
export function needAsyncContext(call: string, advice: string): void {
  if (platform.hasAsyncContext) return;
  throw new QueryError(`db.${call}() needs an async context, which this host lacks. ${advice}`);
}
