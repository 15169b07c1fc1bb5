import type { NamedDelta } from "../../changes/changes.js";
import { named } from "../../snapshot/index.js";

/** The delta in which whatever stays, but is in the way of another change, is dropped and added. */
export function remake<T extends { readonly name: string }>(
  delta: NamedDelta<T>,
  before: readonly T[],
  after: readonly T[],
  isInTheWay: (earlier: T, isRenamed: boolean) => boolean,
): NamedDelta<T> {
  const laterName = ({ name }: T): string =>
    delta.renamed.find(({ from }) => from === name)?.to ?? name;
  const leaving = before.filter(
    (item) => !delta.dropped.includes(item) && isInTheWay(item, laterName(item) !== item.name),
  );
  return {
    dropped: [...delta.dropped, ...leaving],
    added: [...delta.added, ...leaving.map((item) => named(after, laterName(item)))],
    renamed: delta.renamed.filter(({ from }) => !leaving.some(({ name }) => name === from)),
  };
}
