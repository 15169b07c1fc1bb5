import type { Schema } from "../schema/index.js";
import type { Target } from "../schema/types.js";
import { byName, type Snapshot } from "../snapshot/index.js";

/** A view that was recorded in the fixed spelling keeps it, and so owes no migration. */
export function withRecordedViews(today: Snapshot, recorded: Snapshot, schema: Schema): Snapshot {
  const earlier = byName(recorded.views);
  const fixed = new Map([...schema.views.values()].map(({ table, fixedSql }) => [table, fixedSql]));
  const views = today.views.map((view) => {
    const kept = Object.entries(fixed.get(view.name) ?? {}).filter(
      ([target, sql]) => earlier.get(view.name)?.sql[target as Target] === sql,
    );
    return { ...view, sql: { ...view.sql, ...Object.fromEntries(kept) } };
  });
  return { ...today, views };
}
