// What a driver from outside the package implements. `dsmc/driver` exports these.

/** Carries statements to one PostgreSQL database. Pooling, transactions and values are done for it. */
export interface CustomDriver {
  readonly dialect: "postgres";
  /** How many connections may be open at once. The default is 10. */
  readonly maxConnections?: number;
  /** Opens a session that nobody else uses until it is closed. */
  connect(): Promise<DriverConnection>;
}

/**
 * It is given one call at a time. Where the database refuses a statement, the call rejects with a
 * `DriverError`; any other error means that the connection is lost.
 */
export interface DriverConnection {
  /** Runs one statement. `$1` is the first parameter, and the database infers its type. */
  query(sql: string, parameters: readonly DriverValue[]): Promise<DriverResult>;
  /** Runs statements that have no parameters, sent as one text. Returns a result for each. */
  script(sql: string): Promise<readonly DriverResult[]>;
  /** Ends the session, and so rolls back a transaction that is open. */
  close(): Promise<void>;
}

/** PostgreSQL's own text for a value, such as `t`, `{1,2}` or `\x00ff`. A driver parses nothing. */
export type DriverValue = string | null;

export interface DriverResult {
  /** `type` is the OID of the column's type. */
  readonly columns: readonly { readonly name: string; readonly type: number }[];
  readonly rows: readonly (readonly DriverValue[])[];
  /** The command tag, such as `INSERT 0 2` or `ROLLBACK`. */
  readonly tag: string;
}

/** Has the fields of the database's error that it was given. */
export interface DriverError extends Error {
  /** The SQLSTATE, such as `23505`. */
  readonly code: string;
  readonly table?: string | undefined;
  readonly column?: string | undefined;
  readonly constraint?: string | undefined;
  /** The error's context. */
  readonly where?: string | undefined;
}
