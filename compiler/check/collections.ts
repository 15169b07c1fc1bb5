export type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

export function append<Key, Value>(groups: Map<Key, Value[]>, key: Key, value: Value): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

/** The items, unless one of them is missing. */
export function allPresent<T>(items: readonly (T | undefined)[]): T[] | undefined {
  return items.includes(undefined) ? undefined : (items as T[]);
}

/** Each circle in a graph, as a path that ends where it starts. */
export function findCycles<T>(nodes: Iterable<T>, next: (node: T) => Iterable<T>): T[][] {
  const cycles: T[][] = [];
  const done = new Set<T>();
  const path: T[] = [];

  function visit(node: T): void {
    if (done.has(node)) return;
    const start = path.indexOf(node);
    if (start >= 0) {
      cycles.push([...path.slice(start), node]);
      return;
    }
    path.push(node);
    for (const following of next(node)) visit(following);
    path.pop();
    done.add(node);
  }

  for (const node of nodes) visit(node);
  return cycles;
}
