import type { Model } from "../catalog/model.js";
import type { Scope } from "../session/scope.js";
import type { Session } from "../session/session.js";
import type { Transaction } from "../session/transaction.js";
import type { Row } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";

/** One write to one model, which has been made and is not yet committed. */
export type WriteEvent<Stored = Row> = {
  readonly model: string;
  /** As they are stored; after a delete, as they were last. There is at least one. */
  readonly rows: readonly Stored[];
} & (
  | {
      readonly operation: "update";
      /** Each of `rows` as it was before. */
      readonly previous: readonly Stored[];
    }
  | {
      readonly operation: "insert" | "upsert" | "delete" | "restore";
      readonly previous?: undefined;
    }
);

export interface WriteHook {
  /** The name of the one model that it is for. */
  readonly model: string | undefined;
  run(event: WriteEvent, scope: Scope): unknown;
}

const hooksBySession = new WeakMap<Session, Set<WriteHook>>();

/** The hook that is running in a write's own transaction. */
const running = new WeakMap<Transaction, WriteHook>();

/** Gives the function that removes it. */
export function addHook(session: Session, hook: WriteHook): () => void {
  const hooks = hooksBySession.get(session) ?? new Set();
  hooksBySession.set(session, hooks.add(hook));
  return () => hooks.delete(hook);
}

/** A hook does not see its own writes, or one that logs every write would never end. */
function hooksFor(scope: Scope, model: Model): WriteHook[] | undefined {
  const all = hooksBySession.get(scope.session);
  if (!all) return undefined;
  const hooks = new Set([...all].filter((hook) => (hook.model ?? model.name) === model.name));
  for (let each = scope.current(); each; each = each.parent) hooks.delete(running.get(each)!);
  return hooks.size > 0 ? [...hooks] : undefined;
}

export function isHooked(scope: Scope, model: Model): boolean {
  return hooksFor(scope, model) !== undefined;
}

/** After a write, in a transaction that is the write's own, and that the caller rolls back on an error. */
export async function runHooks(
  scope: Scope,
  model: Model,
  operation: WriteEvent["operation"],
  raws: readonly RawRow[],
  before?: readonly RawRow[],
): Promise<void> {
  if (raws.length === 0) return;
  const transaction = scope.current()!;
  for (const hook of hooksFor(scope, model) ?? []) {
    // Each hook has rows of its own, so that none can change what another or the caller gets.
    const written = { model: model.name, rows: model.mapRows(raws) };
    const event: WriteEvent =
      operation === "update"
        ? { ...written, operation, previous: model.mapRows(before!) }
        : { ...written, operation };
    running.set(transaction, hook);
    try {
      await scope.session.ambientTransaction.run(transaction, () => hook.run(event, scope));
    } finally {
      running.delete(transaction);
    }
  }
}
