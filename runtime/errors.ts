export type ErrorCode =
  | "validation"
  | "unique"
  | "foreignKey"
  | "notNull"
  | "check"
  | "notFound"
  | "conflict"
  | "serialization"
  | "timeout"
  | "transaction"
  | "readOnly"
  | "query"
  | "decode"
  | "encryption"
  | "migration"
  | "seed"
  | "connection"
  | "database";

export interface ErrorDetails {
  readonly model?: string | undefined;
  readonly fields?: readonly string[] | undefined;
  readonly cause?: unknown;
}

/** Only the classes of this file have one. An application's subclass is known by its prototype. */
const brands = new Map<unknown, symbol>();

/**
 * The base of every error from the data layer. `code`, `model` and `fields` are the same on every
 * backend, and `cause` is the driver's own error where there is one.
 *
 * @example
 * if (error instanceof DataError && error.code === "unique") console.log(error.fields);
 */
export abstract class DataError extends Error {
  abstract readonly code: ErrorCode;
  readonly model: string | undefined;
  /** Embedded fields are written as paths, such as `home.city`. */
  readonly fields: readonly string[];

  constructor(message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.name = new.target.name;
    this.model = details.model;
    this.fields = details.fields ?? [];
  }

  /** @internal A program may hold several copies of these classes, one in each of its bundles. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    const brand = brands.get(this);
    if (brand) return typeof value === "object" && value !== null && brand in value;
    return Object.prototype.isPrototypeOf.call(this.prototype, value as object);
  }
}

export interface Issue {
  /** What is wrong, without the field's name: "must be a whole number". */
  readonly message: string;
  readonly path: readonly (string | number)[];
}

/** A value or a filter does not fit the schema. Nothing was written. */
export class ValidationError extends DataError {
  readonly code = "validation";
  readonly issues: readonly Issue[];
  /** In a call that takes many rows, the position of the bad one, from 0. */
  readonly row: number | undefined;

  constructor(
    message: string,
    details: ErrorDetails & { issues?: readonly Issue[]; row?: number | undefined } = {},
  ) {
    super(message, details);
    this.issues = details.issues ?? [];
    this.row = details.row;
  }
}

export class UniqueError extends DataError {
  readonly code = "unique";
}

export class ForeignKeyError extends DataError {
  readonly code = "foreignKey";
}

export class NotNullError extends DataError {
  readonly code = "notNull";
}

export class CheckError extends DataError {
  readonly code = "check";
}

/** A call that must return a row found none. */
export class NotFoundError extends DataError {
  readonly code = "notFound";
}

/** The row has changed since it was read. */
export class ConflictError extends DataError {
  readonly code = "conflict";
}

/** A serialisation failure or a deadlock. Running the whole transaction again may succeed. */
export class SerializationError extends DataError {
  readonly code = "serialization";
}

/** A lock, a connection or a statement took longer than its limit. */
export class TimeoutError extends DataError {
  readonly code = "timeout";
}

/** A transaction was used after its end, or could not be committed. */
export class TransactionError extends DataError {
  readonly code = "transaction";
}

export class ReadOnlyError extends DataError {
  readonly code = "readOnly";
}

/** A query cannot run as it was put together, or gave a result that its form does not allow. */
export class QueryError extends DataError {
  readonly code = "query";
}

/** A stored value does not fit its field's type. */
export class DecodeError extends DataError {
  readonly code = "decode";
}

export class EncryptionError extends DataError {
  readonly code = "encryption";
}

export class MigrationError extends DataError {
  readonly code = "migration";
}

export class SeedError extends DataError {
  readonly code = "seed";
}

export class ConnectionError extends DataError {
  readonly code = "connection";
}

/** Any other failure that the database reports. */
export class DatabaseError extends DataError {
  readonly code = "database";
}

// A minifier renames classes, and leaves the keys of an object alone.
for (const [name, type] of Object.entries({
  DataError,
  ValidationError,
  UniqueError,
  ForeignKeyError,
  NotNullError,
  CheckError,
  NotFoundError,
  ConflictError,
  SerializationError,
  TimeoutError,
  TransactionError,
  ReadOnlyError,
  QueryError,
  DecodeError,
  EncryptionError,
  MigrationError,
  SeedError,
  ConnectionError,
  DatabaseError,
})) {
  const brand = Symbol.for(`dsmc.${name}`);
  brands.set(type, brand);
  Object.defineProperty(type, "name", { value: name });
  Object.defineProperty(type.prototype, brand, { value: true });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
