import type { Row } from "../../../runtime/for-compiler.js";
import { identityOf, valuesOf, type Table } from "./table.js";

/**
 * Puts rows of a model that refers to itself after those that they refer to. Rows in a cycle, and
 * those that hang from one, come last.
 */
export function parentsFirst<Item extends { readonly row: Row }>(
  { definition: { name, references = [] }, model }: Table,
  items: readonly Item[],
): Item[] {
  // From the end, for a parent that only the database can match, as one in another letter case.
  const nodes = items.toReversed().map((item): Node<Item> => ({ item, children: [], waits: 0 }));
  for (const reference of references.filter((each) => each.model === name)) {
    const [from, to] = [model.columnsNamed(reference.fields), model.columnsNamed(reference.to)];
    const parents = new Map(nodes.map((node) => [identityOf(node.item.row, to), node]));
    for (const node of nodes) {
      if (valuesOf(node.item.row, from).includes(null)) continue;
      const parent = parents.get(identityOf(node.item.row, from));
      if (!parent || parent === node) continue;
      parent.children.push(node);
      node.waits++;
    }
  }
  const ready = nodes.filter(({ waits }) => waits === 0);
  // The list grows as the loop goes.
  for (const { children } of ready) {
    for (const child of children) if (--child.waits === 0) ready.push(child);
  }
  return [...ready, ...nodes.filter(({ waits }) => waits > 0)].map(({ item }) => item);
}

interface Node<Item> {
  readonly item: Item;
  readonly children: Node<Item>[];
  /** How many of its parents have no place yet. */
  waits: number;
}
