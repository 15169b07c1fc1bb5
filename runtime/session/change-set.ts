import type { Change } from "./operation.js";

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
