import { match } from "../../changes/match.js";
import type { Dialect } from "../../contracts/dialect.js";
import { createDiagnostic, type Diagnostic } from "../../diagnostics/index.js";
import { diff } from "../diff/diff.js";
import { forTarget } from "../for-target.js";
import { Footprint } from "./footprint.js";
import { snapshotLocation, type Entry, type History } from "./history.js";

const footprints = new WeakMap<Entry, { targets: string; footprint: Footprint }>();

/** Migrations from different branches must give the same database whichever runs first. */
export function findConflicts(history: History, targets: readonly Dialect[]): Diagnostic[] {
  if (history.heads.length < 2) return [];
  const lineages = history.heads.map((head) => history.lineageOf(head));
  const unmerged = history.entries.filter((entry) => !lineages.every((line) => line.has(entry)));
  return unmerged.flatMap((later, index) => {
    for (const earlier of unmerged.slice(0, index)) {
      if (lineages.some((line) => line.has(earlier) && line.has(later))) continue;
      const subject = footprintOf(earlier, history, targets).clash(
        footprintOf(later, history, targets),
      );
      if (subject === undefined) continue;
      const names = { first: earlier.migration.name, second: later.migration.name, subject };
      return createDiagnostic("conflicting-migrations", snapshotLocation(later.migration), names);
    }
    return [];
  });
}

function footprintOf(entry: Entry, history: History, targets: readonly Dialect[]): Footprint {
  const names = targets.map(({ target }) => target).join();
  const known = footprints.get(entry);
  if (known?.targets === names) return known.footprint;
  const matching = match(history.baseOf(entry), entry.snapshot);
  const changes = targets.map((dialect) =>
    forTarget(matching, dialect, (sayable) => diff(sayable, dialect)),
  );
  const footprint = new Footprint(matching, changes);
  footprints.set(entry, { targets: names, footprint });
  return footprint;
}
