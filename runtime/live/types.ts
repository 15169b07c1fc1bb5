import type { WriteKind } from "../session/operation.js";

export interface LiveOptions {
  /** Hears of each failed refresh and each subscriber that throws. */
  readonly onError?: (error: unknown) => void;
  /** Refreshes only once there has been no commit that matters for this many milliseconds. */
  readonly debounce?: number;
  /** Leaves at least this many milliseconds between the starts of two refreshes. */
  readonly throttle?: number;
}

export interface Observer<Value> {
  /** While a promise that it returns is pending, newer values replace the one that waits. */
  next?(value: Value): unknown;
  /** The subscription goes on after an error. */
  error?(error: unknown): void;
  /** The database was closed. */
  complete?(): void;
}

/** Call it to stop. */
export interface Subscription extends Disposable {
  (): void;
  unsubscribe(): void;
}

/** One kind of write that a commit made to one table. */
export interface ChangeEvent {
  /** `*` where any table may have changed, as after raw SQL. */
  readonly table: string;
  /** Absent for a table that the schema does not declare. */
  readonly model?: string;
  readonly operation: WriteKind;
  /** Absent where the database does not say. A cascade or a trigger may have changed no row. */
  readonly count?: number;
}

export interface ChangeOptions<Table extends string = string> {
  /** Only these, and `*`. */
  readonly tables?: readonly Table[];
  /** Hears of what the listener throws. */
  readonly onError?: (error: unknown) => void;
}
