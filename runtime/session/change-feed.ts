import type { Change } from "./operation.js";

export type ChangeListener = (changes: readonly Change[]) => void;

/** Stands for every table, where a write's own is not known. */
export const ANY_TABLE = "*";

/** Tells listeners what each commit wrote. A listener must not throw. */
export class ChangeFeed {
  readonly #listeners = new Set<ChangeListener>();

  get hasListeners(): boolean {
    return this.#listeners.size > 0;
  }

  listen(listener: ChangeListener): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  publish(changes: readonly Change[]): void {
    if (changes.length === 0) return;
    for (const listener of this.#listeners) listener(changes);
  }
}

/** A transaction's writes, added up by table and kind. */
export class ChangeSet {
  readonly #changes: { -readonly [Key in keyof Change]: Change[Key] }[] = [];

  add({ table, operation, count }: Change): void {
    const known = this.#changes.find(
      (change) => change.table === table && change.operation === operation,
    );
    if (!known)
      this.#changes.push(count === undefined ? { table, operation } : { table, operation, count });
    else if (known.count === undefined || count === undefined) delete known.count;
    else known.count += count;
  }

  merge(other: ChangeSet): void {
    for (const change of other.#changes) this.add(change);
  }

  list(): readonly Change[] {
    return this.#changes;
  }
}
