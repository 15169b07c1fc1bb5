import type { Dialects } from "../contracts/dialect.js";
import type { Schema } from "../schema/index.js";
import { schemaOfStore, storeNames } from "../schema/stores.js";
import { planMigration, reviewMigration } from "./plan.js";
import type { Plan, RecordedMigration, Review } from "./types.js";

/** By store, oldest first. */
export type RecordedByStore = ReadonlyMap<string, readonly RecordedMigration[]>;

export interface StorePlan {
  readonly name: string;
  readonly schema: Schema;
  readonly recorded: readonly RecordedMigration[];
  readonly plan: Plan;
}

/** Each store has migrations of its own, planned as the main database's are. */
export function planStores(
  whole: Schema,
  recordedByStore: RecordedByStore | undefined,
  dialects: Dialects,
): StorePlan[] {
  return storeNames(whole).map((name) => {
    const schema = schemaOfStore(whole, name);
    const recorded = recordedByStore?.get(name) ?? [];
    return { name, schema, recorded, plan: planMigration(schema, recorded, dialects) };
  });
}

/** The reviews of the main database and of every store, as one. */
export function reviewProject(
  whole: Schema,
  recorded: readonly RecordedMigration[],
  recordedByStore: RecordedByStore,
  dialects: Dialects,
): Review {
  const reviews = [
    reviewMigration(whole, recorded, dialects),
    ...[...recordedByStore].map(([name, own]) =>
      reviewMigration(schemaOfStore(whole, name), own, dialects),
    ),
  ];
  return {
    losses: reviews.flatMap(({ losses }) => losses),
    renameCandidates: reviews.flatMap(({ renameCandidates }) => renameCandidates),
    diagnostics: reviews.flatMap(({ diagnostics }) => diagnostics),
  };
}
