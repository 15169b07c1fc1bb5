import { platform, type AsyncContext } from "../contracts/platform.js";
import { messageOf, QueryError } from "../errors.js";
import type { Session } from "../session/session.js";
import { kindOf } from "../values/invalid-value.js";
import type { Subscription } from "./types.js";

/**
 * The caller's async context, less its transaction and its live query. Callbacks run in the context
 * that registered them, so that they never act as whoever happened to commit.
 */
export function detachedContext({ ambientTransaction, ambientReads }: Session): AsyncContext {
  return ambientTransaction.run(undefined, () =>
    ambientReads.run(undefined, platform.captureContext),
  );
}

/** An error with no handler is a warning: it must neither vanish nor end the process. */
export function reportError(
  error: unknown,
  handler: ((error: unknown) => unknown) | undefined,
): void {
  if (!handler) return warn(error);
  new Promise((resolve) => resolve(handler(error))).catch(warn);
}

function warn(error: unknown): void {
  platform.warn(`A live query or a change listener failed: ${messageOf(error)}`, {
    type: "DataSmithWarning",
    detail: error instanceof Error ? error.stack : undefined,
  });
}

export function subscription(stop: () => void): Subscription {
  return Object.assign(() => stop(), { unsubscribe: stop, [Symbol.dispose]: stop });
}

export function assertFunction(value: unknown, caller: string): void {
  if (typeof value === "function") return;
  throw new QueryError(`${caller} takes a function, not ${kindOf(value)}.`);
}
