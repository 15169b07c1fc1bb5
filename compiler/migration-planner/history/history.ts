import type { Location } from "../../../grammar/source.js";
import { createDiagnostic, type Diagnostic } from "../../diagnostics/index.js";
import { emptySnapshot, type Snapshot } from "../../snapshot/index.js";
import { reachable } from "../../util/collections.js";
import type { RecordedMigration } from "../types.js";
import { merge } from "./merge.js";
import { readSnapshotFile, SNAPSHOT_FILE, type SnapshotFile } from "./snapshot-file.js";

export interface Entry extends SnapshotFile {
  readonly migration: RecordedMigration;
}

export function snapshotLocation({ folder }: RecordedMigration): Location {
  const separator = folder.includes("\\") && !folder.includes("/") ? "\\" : "/";
  return { file: folder + separator + SNAPSHOT_FILE, start: 0, end: 0 };
}

const histories = new WeakMap<readonly RecordedMigration[], History>();

export function historyOf(recorded: readonly RecordedMigration[]): History {
  const history = histories.get(recorded) ?? new History(recorded);
  histories.set(recorded, history);
  return history;
}

/**
 * The recorded migrations as a graph. Each names its parents, so two that were recorded on
 * different branches are told from two in a row, whatever their timestamps.
 */
export class History {
  readonly diagnostics: Diagnostic[] = [];
  /** The migrations that none follows. There are several just after branches are merged. */
  readonly heads: readonly Entry[];
  readonly #entries = new Map<string, Entry>();
  readonly #merged = new Map<string, Snapshot>();

  constructor(recorded: readonly RecordedMigration[]) {
    const earlier = new Set<string>();
    for (const migration of recorded) {
      this.#read(migration, earlier);
      earlier.add(migration.name);
    }
    const followed = new Set(this.entries.flatMap((entry) => entry.parents));
    this.heads = this.entries.filter((entry) => !followed.has(entry.migration.name));
  }

  /** Parents come before their children. */
  get entries(): Entry[] {
    return [...this.#entries.values()];
  }

  /** The schema once all the migrations have run. */
  get snapshot(): Snapshot {
    return this.#after(this.heads);
  }

  /** The schema that the migration was planned from. */
  baseOf(entry: Entry): Snapshot {
    return this.#after(this.#parentsOf(entry));
  }

  /** The entry and all that it follows. */
  lineageOf(entry: Entry): Set<Entry> {
    return new Set(reachable([entry], (member) => this.#parentsOf(member)));
  }

  #read(migration: RecordedMigration, earlier: ReadonlySet<string>): void {
    if (migration.snapshot === undefined) return;
    const { name } = migration;
    const location = snapshotLocation(migration);
    const file = readSnapshotFile(migration.snapshot);
    if ("fault" in file) {
      this.diagnostics.push(createDiagnostic("invalid-snapshot", location, { name, ...file }));
      return;
    }
    for (const parent of file.parents.filter((other) => !earlier.has(other))) {
      this.diagnostics.push(createDiagnostic("missing-migration", location, { name, parent }));
    }
    const parents = file.parents.filter((parent) => earlier.has(parent));
    this.#entries.set(name, { ...file, parents, migration });
  }

  #parentsOf(entry: Entry): Entry[] {
    return entry.parents.flatMap((name) => this.#entries.get(name) ?? []);
  }

  /** Starts from one branch, and replays on it what each migration of the others changed. */
  #after([first, ...others]: readonly Entry[]): Snapshot {
    if (!first) return emptySnapshot;
    if (others.length === 0) return first.snapshot;
    const key = JSON.stringify([first, ...others].map((entry) => entry.migration.name));
    const known = this.#merged.get(key);
    if (known) return known;
    const included = this.lineageOf(first);
    const wanted = new Set(others.flatMap((entry) => [...this.lineageOf(entry)]));
    const snapshot = this.entries
      .filter((entry) => wanted.has(entry) && !included.has(entry))
      .reduce((state, entry) => merge(this.baseOf(entry), state, entry.snapshot), first.snapshot);
    this.#merged.set(key, snapshot);
    return snapshot;
  }
}
