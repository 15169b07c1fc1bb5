import { useState } from "preact/hooks";
import { MOST_ROWS_AT_ONCE, type Key, type ShownRow } from "../../protocol.js";
import { idOf } from "../project.js";

/** The rows that are selected. They stay so from page to page. */
export interface Picks {
  readonly keys: readonly Key[];
  readonly has: (row: ShownRow) => boolean;
  readonly toggle: (rows: readonly ShownRow[]) => void;
  readonly clear: () => void;
}

export function usePicks(): Picks {
  const [picked, setPicked] = useState<ReadonlyMap<string, Key>>(new Map());
  const has = (row: ShownRow): boolean => picked.has(idOf(row.key));

  function toggle(rows: readonly ShownRow[]): void {
    setPicked((before) => {
      const next = new Map(before);
      const areAllPicked = rows.every(({ key }) => before.has(idOf(key)));
      for (const { key } of rows) {
        if (areAllPicked) next.delete(idOf(key));
        else if (next.size < MOST_ROWS_AT_ONCE) next.set(idOf(key), key);
      }
      return next;
    });
  }

  return { keys: [...picked.values()], has, toggle, clear: () => setPicked(new Map()) };
}
