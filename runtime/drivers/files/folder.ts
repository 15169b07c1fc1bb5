import type { WatchListener } from "../../contracts/driver.js";
import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import {
  ConflictError,
  ConnectionError,
  DataError,
  messageOf,
  ReadOnlyError,
} from "../../errors.js";
import { errorCodeOf } from "../sqlite/failures.js";
import { Mirror, type MirrorOptions } from "./mirror.js";
import { Share, type Member } from "./share.js";
import { FolderWatcher } from "./watcher.js";

/**
 * Decides when one connection reads and writes its folder. The database commits first and the
 * files follow in the same turn; if they cannot, the database is read again from them.
 */
export class Folder implements Member {
  readonly database: SqliteHandle;
  readonly options: MirrorOptions;
  readonly readOnly: boolean;
  readonly listeners = new Set<WatchListener>();
  readonly #mirror: Mirror;
  readonly #share: Share;
  readonly #watcher: FolderWatcher;
  #isStale = true;
  /** Another connection has committed since the files were read. */
  #isOvertaken = false;
  #wasRestructured = false;

  constructor(database: SqliteHandle, options: MirrorOptions) {
    this.database = database;
    this.options = options;
    this.readOnly = options.readOnly;
    this.#mirror = new Mirror(database, options);
    this.#share = Share.join(options.root, this);
    this.#watcher = new FolderWatcher(options.root, options.layout, (files, folders) =>
      this.#look(files, folders),
    );
  }

  get isStale(): boolean {
    return this.#isStale;
  }

  /** Before a statement. In a transaction, that has been done for its first. */
  enter(writes: boolean, sql = ""): void {
    if (!this.database.inTransaction) {
      if (writes && !this.readOnly) this.#share.takeTurn(this);
      if (this.#isStale) this.#load();
      if (this.readOnly) this.#set("query_only", true);
    }
    this.#mirror.tracker.note(sql);
  }

  /** After a statement, whether or not it failed. Saves what has been committed. */
  leave(): void {
    if (this.database.inTransaction) return;
    try {
      const touched = this.#mirror.tracker.take();
      if (!touched || this.readOnly) return;
      this.#wasRestructured ||= touched.structure;
      if (this.#mirror.save(touched, () => this.#refuseIfOvertaken())) this.#share.committed(this);
    } catch (error) {
      this.#isStale = true;
      // The commit may be recorded and unfinished, and the others must not write past it.
      if (!(error instanceof ConflictError)) this.#share.committed(this);
      else this.#notify();
      throw error;
    } finally {
      this.#share.endTurn(this);
    }
  }

  /** SQLite's own words for a refused write do not say that the folder is the cause. */
  explain(cause: unknown): unknown {
    const { root, denial } = this.options;
    if (denial === undefined || errorCodeOf(cause) !== "SQLITE_READONLY") return cause;
    return new ReadOnlyError(`Cannot write to ${root}: ${denial}`, { cause });
  }

  /** When a caller gives the connection back. */
  reset(): void {
    // Left off, they would let in rows with which the folder cannot be opened.
    this.#set("foreign_keys", this.options.foreignKeys);
    // Only now, so that files which came before any table meet the last of a run of migrations.
    if (this.#wasRestructured) this.#isStale ||= this.#mirror.hasUnreadFiles();
    this.#wasRestructured = false;
  }

  outdate(): void {
    this.#isStale = this.#isOvertaken = true;
    this.#notify();
  }

  close(): void {
    this.listeners.clear();
    this.#watcher.close();
    this.#share.leave(this);
  }

  #load(): void {
    try {
      this.#watcher.followAll();
      this.#mirror.load();
      this.#isStale = this.#isOvertaken = false;
    } catch (cause) {
      this.#share.endTurn(this);
      // The rows of the failed attempt are not a commit to be saved.
      this.#mirror.tracker.take();
      if (cause instanceof DataError) throw cause;
      throw new ConnectionError(`Cannot read ${this.options.root}: ${messageOf(cause)}`, { cause });
    }
  }

  #refuseIfOvertaken(): void {
    if (!this.#isOvertaken) return;
    throw new ConflictError(
      `Another connection has written to ${this.options.root} meanwhile, so nothing was written.`,
    );
  }

  #look(files: Iterable<string>, folders: readonly string[]): void {
    try {
      if (!this.#isStale && !this.#mirror.differs(files, folders)) return;
    } catch {
      // The next call reads the folder, and reports what is wrong with it.
    }
    this.#isStale = true;
    this.#notify();
  }

  #notify(): void {
    setImmediate(() => this.listeners.forEach((listener) => listener("")));
  }

  /** Setting a pragma makes SQLite prepare every statement again. */
  #set(pragma: string, isOn: boolean): void {
    if (this.database.pragma(pragma, { simple: true }) === Number(isOn)) return;
    this.database.pragma(`${pragma} = ${Number(isOn)}`);
  }
}
