import type { Snapshot, Table } from "../../snapshot/index.js";

/** A dialect's `layout`, worked out once for each snapshot. What it returns is laid out already. */
export function layoutOnce(
  layTables: (snapshot: Snapshot) => Table[],
): (snapshot: Snapshot) => Snapshot {
  const laidOut = new WeakMap<Snapshot, Snapshot>();
  return (snapshot) => {
    const result = laidOut.get(snapshot) ?? { ...snapshot, tables: layTables(snapshot) };
    laidOut.set(snapshot, result).set(result, result);
    return result;
  };
}
