import type { Scope } from "../../../session/scope.js";

const RETRIES = 5;

/**
 * Also keeps the transaction's other calls from coming between the statements. A write that is one
 * statement elsewhere can deadlock here, so it runs again unless it is part of something larger.
 */
export function atomically<T>(scope: Scope, work: (scope: Scope) => Promise<T>): Promise<T> {
  return scope.current() ? scope.atomically(work) : scope.transaction(work, { retries: RETRIES });
}
