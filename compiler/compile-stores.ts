import {
  planMigration,
  reviewMigration,
  type Plan,
  type RecordedMigration,
  type Review,
} from "./migration-planner/index.js";
import type { Schema } from "./schema/schema.js";
import { schemaOfStore, storeNames } from "./schema/stores.js";

/** By store, oldest first. */
export type RecordedByStore = ReadonlyMap<string, readonly RecordedMigration[]>;

export interface StorePlan {
  readonly name: string;
  readonly schema: Schema;
  readonly recorded: readonly RecordedMigration[];
  readonly plan: Plan;
}

/** Each store has migrations of its own, planned as the main database's are. */
export function planStores(whole: Schema, recordedByStore?: RecordedByStore): StorePlan[] {
  return storeNames(whole).map((name) => {
    const schema = schemaOfStore(whole, name);
    const recorded = recordedByStore?.get(name) ?? [];
    return { name, schema, recorded, plan: planMigration(schema, recorded) };
  });
}

/** The reviews of the main database and of every store, as one. */
export function reviewProject(
  whole: Schema,
  recorded: readonly RecordedMigration[],
  recordedByStore: RecordedByStore,
): Review {
  const reviews = [
    reviewMigration(whole, recorded),
    ...[...recordedByStore].map(([name, own]) => reviewMigration(schemaOfStore(whole, name), own)),
  ];
  return {
    losses: reviews.flatMap(({ losses }) => losses),
    renameCandidates: reviews.flatMap(({ renameCandidates }) => renameCandidates),
    diagnostics: reviews.flatMap(({ diagnostics }) => diagnostics),
  };
}
