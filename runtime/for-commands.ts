// What the commands and the data tools use to reach a database.
export { SCOPE } from "./connect/handles.js";
export type { ConnectOptions } from "./connect/options.js";
export { isSameDatabase } from "./connect/same-database.js";
export type { Database } from "./connect/types.js";
export { MOST_PARAMETERS } from "./drivers/mysql/lists.js";
export { bytesOf, GROUP_BYTES } from "./drivers/mysql/sizes.js";
export { encodePack, PACK_EXTENSION } from "./drivers/pack/format.js";
export { packOf } from "./drivers/pack/write.js";
export { loadKeyRing, type EncryptionKeys } from "./encryption/keys.js";
export type { RotationOptions } from "./key-rotation/rotate.js";
export {
  applyMigrations,
  createUnrecorded,
  downJob,
  resumeMigration,
  revertMigration,
  upJob,
} from "./migration-runner/apply.js";
export { checksumOf, isDirty, UNRECORDED, type HistoryEntry } from "./migration-runner/history.js";
export { placeOf, type Job } from "./migration-runner/run-script.js";
export { userTables, withSession, type Session } from "./migration-runner/session.js";
export {
  asResuming,
  compareHistory,
  describeBlock,
  describeMismatch,
  listNames,
  migrationsFor,
  namesIn,
  settledHistory,
  type Migration,
  type MigrationStatus,
} from "./migration-runner/status.js";
export { openDriver } from "./node.js";
export type { Page, PageOptions } from "./read/page.js";
export { seederProblem } from "./seed/plan.js";
export { createSeedTable } from "./seed/record.js";
export type { Seeder, SeedResult } from "./seed/types.js";
export type { Scope } from "./session/scope.js";
export {
  and,
  contains,
  endsWith,
  gt,
  gte,
  has,
  hasSome,
  like,
  lt,
  lte,
  ne,
  oneOf,
  or,
  some,
  startsWith,
} from "./statements/operators.js";
export { compilePlan } from "./statements/plan.js";
