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

/** `start`, and all that it leads to, each once and nearest first. */
export function reachable<T>(start: Iterable<T>, next: (node: T) => Iterable<T>): T[] {
  const reached = new Set(start);
  for (const node of reached) for (const following of next(node)) reached.add(following);
  return [...reached];
}

/** Each node after those that it needs. A circle is cut where it comes back to its start. */
export function neededFirst<T>(nodes: readonly T[], needs: (node: T) => readonly T[]): T[] {
  const ordered: T[] = [];
  const visited = new Set<T>();
  function visit(node: T): void {
    if (visited.has(node)) return;
    visited.add(node);
    needs(node).forEach(visit);
    ordered.push(node);
  }
  nodes.forEach(visit);
  return ordered;
}
