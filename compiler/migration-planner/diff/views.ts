import type { Changes, TableChanges } from "../../changes/changes.js";
import { byName, type ViewDefinition } from "../../snapshot/index.js";
import type { DiffContext } from "./columns.js";

/** A view holds no data, so one that is in the way of anything is dropped first and made last. */
export function diffViews(tables: readonly TableChanges[], context: DiffContext): Changes["views"] {
  const { before, after, dialect, enums, matching } = context;
  const later = byName(after.views);
  const unsettled = new Set([
    ...matching.tables.dropped.map((table) => table.name),
    ...tables.filter(unsettlesViews).map((table) => table.original.name),
  ]);
  const dropped: ViewDefinition[] = [];
  // A view that was recorded before its target was added has never been made there.
  const existing = before.views.filter((view) => view.sql[dialect.target] !== undefined);
  for (const view of existing) {
    const changed = later.get(view.name)?.sql[dialect.target] !== view.sql[dialect.target];
    const mayNameDroppedEnum = enums.dropped.length > 0;
    if (changed || mayNameDroppedEnum || view.reads.some((name) => unsettled.has(name))) {
      dropped.unshift(view);
      unsettled.add(view.name);
    }
  }
  const staying = byName(existing.filter((view) => !dropped.includes(view)));
  return {
    dropped,
    added: after.views.filter((view) => !staying.has(view.name)),
    kept: after.views.flatMap((view) => {
      const earlier = staying.get(view.name);
      return earlier ? { before: earlier, after: view } : [];
    }),
  };
}

export function unsettlesViews(table: TableChanges): boolean {
  return (
    table.original.name !== table.after.name ||
    table.renamedColumns.length > 0 ||
    table.droppedColumns.length > 0 ||
    table.keys.dropped.length > 0 ||
    table.keptColumns.some(({ aspects }) => aspects.includes("type"))
  );
}
