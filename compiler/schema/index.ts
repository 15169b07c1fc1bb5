import type { Query, View } from "./query.js";
import type { CustomScalar, Enum, Model, ObjectType, Seed, Settings, Store } from "./schema.js";

/**
 * A checked project. Declarations refer to each other by name and every database name is final,
 * so nothing after the checker needs the syntax tree.
 */
export interface Schema {
  readonly settings: Settings;
  /** Absent where the project has none. */
  readonly stores?: ReadonlyMap<string, Store>;
  /** The store whose tables a snapshot of this schema holds; absent for the main database. */
  readonly store?: string;
  readonly enums: ReadonlyMap<string, Enum>;
  readonly types: ReadonlyMap<string, ObjectType>;
  readonly scalars: ReadonlyMap<string, CustomScalar>;
  readonly models: ReadonlyMap<string, Model>;
  /** Each after those that it reads. */
  readonly views: ReadonlyMap<string, View>;
  readonly queries: readonly Query[];
  readonly seeds: readonly Seed[];
}
export { isSecret, withoutSecrets } from "./secrets.js";
