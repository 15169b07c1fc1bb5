import type { Model } from "../catalog/model.js";
import type { AnyModelDefinition } from "../definitions/definition.js";
import type { MigrationBundle } from "../migration-runner/index.js";
import type { SeedDefinition } from "../seed/types.js";
import type { Scope } from "../session/scope.js";

/** What the generated `index.ts` says about the whole schema. */
export interface ProjectDefinition {
  readonly url: { readonly env?: string; readonly fallback?: string };
  /** The path of the schema's main file from its package's folder, by which that is found again. */
  readonly schemaFile?: string;
  readonly migrations: MigrationBundle;
  readonly stores?: readonly StoreDefinition[] | undefined;
  /** By the property of `db` that holds each. */
  readonly repositories: Readonly<Record<string, RepositoryEntry>>;
  /** The class behind `db.queries`. */
  readonly queries?: new (scope: Scope) => object;
  readonly seeds?: readonly SeedDefinition[];
}

export interface StoreDefinition extends Pick<ProjectDefinition, "url" | "migrations"> {
  readonly name: string;
}

export type RepositoryEntry = readonly [
  definition: AnyModelDefinition,
  repository: new (scope: Scope, model: Model) => object,
];
