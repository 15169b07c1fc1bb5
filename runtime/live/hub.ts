import { nextTurn } from "../contracts/platform.js";
import { QueryError, TransactionError } from "../errors.js";
import { ANY_TABLE } from "../session/change-feed.js";
import type { Change } from "../session/operation.js";
import { Scope } from "../session/scope.js";
import type { Session } from "../session/session.js";
import { kindOf } from "../values/invalid-value.js";
import { assertFunction, detachedContext, reportError, subscription } from "./callbacks.js";
import { Commits, type Commit } from "./commits.js";
import type { ChangeEvent, ChangeOptions, Subscription } from "./types.js";

/** A live query that has subscribers, or a change listener. */
export interface Member {
  /** Must not throw. */
  notice(commit: Commit): void;
  /** Starts any refresh that is waiting for its time. Gives the refresh under way, if any. */
  hurry?(): Promise<unknown> | undefined;
  close?(): void;
}

const hubs = new WeakMap<Session, Hub>();

export function hubOf(session: Session): Hub {
  const hub = hubs.get(session) ?? new Hub(session);
  hubs.set(session, hub);
  return hub;
}

/** All who watch one database. With no members it does not listen, and writes cost no more. */
export class Hub {
  readonly session: Session;
  readonly #members = new Set<Member>();
  #commits: Commits | undefined;
  #isClosed = false;

  constructor(session: Session) {
    this.session = session;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  /** There are commits that the members have not heard of yet. */
  get isBehind(): boolean {
    return this.#commits?.backlog !== undefined;
  }

  /** Gives the function by which the member leaves. */
  join(member: Member): () => void {
    this.#members.add(member);
    if (!this.#commits) {
      const commits: Commits = new Commits(this.session, (commit) => {
        if (this.#commits === commits) for (const each of this.#members) each.notice(commit);
      });
      this.#commits = commits;
    }
    return () => {
      if (!this.#members.delete(member) || this.#members.size > 0) return;
      this.#commits?.stop();
      this.#commits = undefined;
    };
  }

  onChange(listener: (event: ChangeEvent) => unknown, options: ChangeOptions = {}): Subscription {
    assertFunction(listener, "onChange");
    const wanted = options.tables && new Set([ANY_TABLE, ...this.#tablesNamed(options.tables)]);
    const context = detachedContext(this.session);
    const tell = async (change: Change): Promise<void> => {
      try {
        if (this.#members.has(member)) await listener(this.#eventOf(change));
      } catch (error) {
        reportError(error, options.onError);
      }
    };
    const member: Member = {
      notice({ changes }) {
        for (const change of changes) {
          if (wanted && !wanted.has(change.table)) continue;
          // Not at once: the writer's own call has yet to return.
          queueMicrotask(() => void context(() => tell(change)));
        }
      },
    };
    return subscription(this.join(member));
  }

  /** As one commit: now, or with the transaction that `scope` is in. */
  notify(scope: Scope, names: readonly string[]): void {
    const tables = names.length > 0 ? this.#tablesNamed(names) : [ANY_TABLE];
    const changes = tables.map((table): Change => ({ table, operation: "unknown" }));
    const transaction = scope.current();
    if (!transaction) return this.session.changes.publish(changes);
    transaction.assertOpen();
    for (const change of changes) scope.changed(change, transaction);
  }

  async flush(): Promise<void> {
    this.assertOutsideTransaction("db.flush()");
    for (;;) {
      // What subscribers write in answer to a value counts too, where they do so at once.
      await nextTurn();
      const work = [this.#commits?.backlog, ...[...this.#members].map((each) => each.hurry?.())];
      if (work.every((promise) => promise === undefined)) return;
      await Promise.all(work);
    }
  }

  /** A refresh sees only what is committed, and on SQLite it waits for the transaction's end. */
  assertOutsideTransaction(call: string): void {
    if (!new Scope(this.session).current()?.isOpen) return;
    throw new TransactionError(`Call ${call} after the transaction, not inside it.`);
  }

  close(): void {
    this.#isClosed = true;
    for (const member of this.#members) member.close?.();
  }

  /** A model's name stands for its table. Any other may be a table that was made by hand. */
  #tablesNamed(names: readonly string[]): string[] {
    if (!Array.isArray(names)) throw new QueryError(`tables is an array, not ${kindOf(names)}.`);
    const { catalog } = this.session;
    return names.map((name: unknown) => {
      if (typeof name !== "string") {
        throw new QueryError(`A table's name is text, not ${kindOf(name)}.`);
      }
      if (catalog.modelOfTable(name)) return name;
      return catalog.definitions.find((definition) => definition.name === name)?.table ?? name;
    });
  }

  #eventOf(change: Change): ChangeEvent {
    const model = this.session.catalog.modelOfTable(change.table);
    return { ...change, ...(model && { model: model.name }) };
  }
}
