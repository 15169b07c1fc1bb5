// For applications.
export {
  CheckError,
  ConflictError,
  ConnectionError,
  DatabaseError,
  DataError,
  DecodeError,
  EncryptionError,
  ForeignKeyError,
  MigrationError,
  NotFoundError,
  NotNullError,
  QueryError,
  ReadOnlyError,
  SeedError,
  SerializationError,
  TimeoutError,
  TransactionError,
  UniqueError,
  ValidationError,
} from "./errors.js";
export type { ErrorCode, Issue } from "./errors.js";
export {
  and,
  at,
  between,
  contains,
  endsWith,
  equalsIgnoreCase,
  every,
  gt,
  gte,
  has,
  hasEvery,
  hasSome,
  like,
  lt,
  lte,
  missing,
  ne,
  none,
  not,
  oneOf,
  or,
  skip,
  some,
  startsWith,
} from "./statements/operators.js";
export {
  create,
  deleteLinked,
  link,
  linkOrCreate,
  setLinks,
  unlink,
  updateLinked,
} from "./write/nested/operators.js";
export { decrement, increment, multiply, pull, push } from "./values/write-operators.js";
export type { BeginOptions, IsolationLevel } from "./contracts/connection.js";
export type { EncryptionKeys, KeyProvider } from "./encryption/keys.js";
export type {
  DestructiveMigration,
  MigrationDatabase,
  MigrationHook,
  MigrationOptions,
} from "./migration-runner/index.js";
export type { RotatedField, Rotation, RotationOptions } from "./key-rotation/rotate.js";
export type {
  ChangeEvent,
  ChangeOptions,
  LiveOptions,
  LiveQuery,
  Observer,
  Subscription,
} from "./live/index.js";
export type { SeedContext, Seeder, SeedOptions, SeedResult } from "./seed/types.js";
export type { QueryLogEntry } from "./contracts/options.js";
export type { Health } from "./session/health.js";
export type { TransactionOptions } from "./session/retry.js";
export type { Validator } from "./definitions/validators.js";
export type { Page, PageOptions } from "./read/page.js";
export type { Patch } from "./repository/patch-types.js";
export type { AnyQuery, RowOf } from "./repository/helper-types.js";
export type { Query } from "./repository/query.js";
export type { UniqueFilter } from "./repository/unique-types.js";
export type { Json, JsonValue, ScalarConverter } from "./values/value-type.js";
export type { WriteOperator } from "./values/write-operators.js";
export type { BatchOptions } from "./write/bulk.js";
export type { WriteEvent } from "./write/hooks.js";
export type { ConflictStrategy } from "./write/insert.js";

// For generated code.
export type { ConnectOptions } from "./connect/options.js";
export { connect } from "./node.js";
export { validators, type Validators } from "./definitions/validators.js";
export { namedQuery, Queries } from "./named-queries/index.js";
export type { CountQuery, QueryDefinition, RowQuery } from "./named-queries/index.js";
export { search, type SearchOptions, type SearchQuery, type SnippetPart } from "./search/index.js";
export { KeylessRepository } from "./repository/keyless-repository.js";
export { Repository, SoftDeleteRepository } from "./repository/repository.js";
export { SingleRepository } from "./repository/single-repository.js";
export { ViewRepository } from "./repository/view-repository.js";
export { thisSecond, uuid, uuidV7 } from "./values/defaults.js";
export { cuid, cuid2, nanoid, ulid } from "./values/ids.js";
export type { ColumnType, Generated, GeneratedAlways } from "kysely";
export type { ProjectDefinition } from "./connect/project.js";
export type { Database, Handle, LaterDatabaseMethods, UnitOfWork } from "./connect/types.js";
export type { FormDefinition } from "./forms/definition.js";
export type { MigrationBundle } from "./migration-runner/index.js";
export type { ModelDefinition } from "./definitions/definition.js";
export type { Many, NoRelations, One } from "./definitions/model-types.js";
export type { ReturningWrites } from "./repository/returning-writes.js";
export type { RelationWrite } from "./write/nested/operators.js";
export type {
  LaterKeyedMethods,
  LaterMembers,
  LaterTableMethods,
} from "./repository/later-members.js";
export type {
  HasMany,
  HasOne,
  NestedPatch,
  Reference,
  Through,
} from "./repository/nested-types.js";
export type * from "./statements/filter-types.js";
export type {
  Comparison,
  JsonCondition,
  ListOperator,
  Logic,
  Missing,
  PathOperator,
  Quantifier,
  Skip,
  TextOperator,
} from "./statements/operators.js";
export type { SeedDefinition } from "./seed/types.js";
export type { EnumMembers, Shape } from "./values/value-type.js";
