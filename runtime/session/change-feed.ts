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
