import type { Connection, Executor } from "./connection.js";
import type { Dialect } from "./dialect.js";

/** Hears of other connections' commits. */
export interface Watch {
  /** Sends a message to every watcher. Absent where the database notices commits by itself. */
  announce?(message: string): Promise<void>;
  stop(): Promise<void>;
}

/** Gets what was announced, or "" where anything may have changed. */
export type WatchListener = (message: string) => void;

export interface DriverHealth {
  /** The database's own version. */
  readonly version: string;
  /** The settings in force, by the names of their options. */
  readonly settings: Readonly<Record<string, string | number | boolean>>;
  readonly connections: { readonly open: number; readonly busy: number; readonly waiting: number };
  /** In the order of the `replicas` option. */
  readonly replicas?: readonly { readonly ok: boolean; readonly error?: string }[];
  /** The schema's stores, by name. */
  readonly stores?: Readonly<Record<string, DriverHealth>>;
}

/** An open database. Its own `Executor` methods run outside any transaction. */
export interface Driver extends Executor {
  readonly dialect: Dialect;
  /** The database starts empty each time, and is made from today's schema. */
  readonly ephemeral: boolean;
  /** It has replicas or worker threads, for the statements marked `anyReader`. */
  readonly hasReaders: boolean;
  acquire(): Promise<Connection>;
  /** Asks the database, and throws where it does not answer. */
  health(): Promise<DriverHealth>;
  watch(listener: WatchListener): Promise<Watch>;
  /** Waits for the calls already made, and for every connection to be released. */
  close(): Promise<void>;
}
