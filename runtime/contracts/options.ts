import type { ColumnTypes } from "../definitions/column-types.js";
import type { ModelDescription } from "../definitions/definition.js";
import type { CustomDriver } from "./custom-driver.js";

export const DEFAULT_LOCK_TIMEOUT = 5000;

export const JOURNAL_MODES = ["wal", "delete", "truncate", "persist"] as const;
export const SYNCHRONOUS_LEVELS = ["extra", "full", "normal", "off"] as const;

export interface QueryLogEntry {
  readonly sql: string;
  /** With `logParameters`. As the database gets them, so encrypted fields are ciphertext. Secrets are masked. */
  readonly parameters?: readonly unknown[];
  /** From the call to its answer, any wait for a lock or a connection included. */
  readonly milliseconds: number;
  /** How many rows were read or changed. */
  readonly rows?: number;
  /** The database's message, where the statement failed. */
  readonly error?: string;
}

export type SpanAttributes = Record<string, string | number | undefined>;

/** OpenTelemetry's, named by its shape so that a program without one needs no package. */
export interface Tracer {
  startSpan(
    name: string,
    options: { kind: 2; attributes: SpanAttributes },
  ): {
    setAttributes(attributes: SpanAttributes): unknown;
    setStatus(status: { code: 2 }): unknown;
    end(): void;
  };
}

/** A pool of `pg` or `mysql2`, named by its shape so that a program without one needs no types. */
export type ApplicationPool =
  | { connect(): Promise<unknown>; readonly totalCount: number }
  | { getConnection(...callback: never[]): unknown };

/** The URL scheme of the backend that a pool is for. */
export function schemeOfPool(pool: unknown): "postgres" | "mysql" | undefined {
  if (typeof pool !== "object" || pool === null) return undefined;
  if ("getConnection" in pool && "releaseConnection" in pool) return "mysql";
  return "connect" in pool && "totalCount" in pool ? "postgres" : undefined;
}

/** Times are in milliseconds. A backend ignores the options of other backends. */
export interface DriverOptions {
  /** Relative paths in a URL start here. The default is the working directory. */
  readonly baseDirectory?: string | undefined;
  /** Refuses every write. A SQLite file is neither made nor changed. */
  readonly readOnly?: boolean | undefined;
  /** How long to wait for a lock or a connection before failing with `timeout`. Default 5000. */
  readonly lockTimeout?: number | undefined;
  /** The longest that one statement may take. SQLite can limit only the reads of `parallel`. */
  readonly statementTimeout?: number | undefined;
  /** Closes the database after this long without a call. The next call opens it again. */
  readonly idleTimeout?: number | undefined;
  /** Called after each statement. */
  readonly log?: ((entry: QueryLogEntry) => unknown) | undefined;
  /** Gives `log` the statements' values too. */
  readonly logParameters?: boolean | undefined;
  /** Gets a span for each statement: `trace.getTracer("dsmc")` of `@opentelemetry/api`. */
  readonly tracer?: Tracer | undefined;

  /** SQLite. The default is `wal`. */
  readonly journalMode?: (typeof JOURNAL_MODES)[number] | undefined;
  /** SQLite. By default a commit that has returned survives a power cut; `normal` is faster. */
  readonly synchronous?: (typeof SYNCHRONOUS_LEVELS)[number] | undefined;
  /** SQLite. `false` stops checking references, and stops cascades with that. */
  readonly foreignKeys?: boolean | undefined;
  /** SQLite. Serves reads outside transactions from worker threads: `true`, or how many. */
  readonly parallel?: boolean | number | undefined;

  /** PostgreSQL and MySQL. The most connections for calls and transactions. Default 10. */
  readonly poolSize?: number | undefined;
  /** PostgreSQL and MySQL. The application's own pool, in place of a URL. It is left as found. */
  readonly pool?: ApplicationPool | undefined;
  /** A driver from outside the package, written against `dsmc/driver`, in place of a URL. */
  readonly driver?: CustomDriver | undefined;
  /** PostgreSQL. Whether the URL leads to a transaction pooler. By default that is found out. */
  readonly pooler?: boolean | undefined;
  /** PostgreSQL. The server behind a pooler, for migrations and `externalChanges`. */
  readonly directUrl?: string | undefined;
  /** PostgreSQL and MySQL. URLs of standbys, which serve the reads outside transactions in turn. */
  readonly replicas?: readonly string[] | undefined;
}

export interface OpenOptions extends DriverOptions {
  /** Connects by `directUrl`, where there is one. */
  readonly forMigrations?: boolean;
  /** Tells a file backend how to write the columns that a migration makes. */
  readonly columnTypes?: () => ColumnTypes;
  /** Tells the log which values to leave out. */
  readonly models?: readonly ModelDescription[];
}
