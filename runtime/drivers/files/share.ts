import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import Sqlite, { type Database } from "better-sqlite3";
import { ConnectionError } from "../../errors.js";
import { isBusy } from "../sqlite/failures.js";
import { syncFolder } from "./disk.js";
import { OWN_FOLDER, WORK_FOLDER } from "./names.js";

export interface Member {
  readonly readOnly: boolean;
  /** Another member has committed. */
  outdate(): void;
}

const shares = new Map<string, Share>();

/** What one process's connections to a folder have in common: its lock, and turns at writing. */
export class Share {
  readonly #root: string;
  readonly #members = new Set<Member>();
  #lock: Database | undefined;
  #writer: Member | undefined;

  private constructor(root: string) {
    this.#root = root;
  }

  static join(root: string, member: Member): Share {
    const share = shares.get(root) ?? new Share(root);
    if (!member.readOnly) share.#lock ??= lockFolder(root);
    share.#members.add(member);
    shares.set(root, share);
    return share;
  }

  leave(member: Member): void {
    if (!this.#members.delete(member)) return;
    this.endTurn(member);
    if (this.#members.size === 0) shares.delete(this.#root);
    if ([...this.#members].some(({ readOnly }) => !readOnly)) return;
    this.#lock?.close();
    this.#lock = undefined;
  }

  /** Fails as a locked SQLite file does, so that callers wait and time out in the same way. */
  takeTurn(member: Member): void {
    if ((this.#writer ??= member) === member) return;
    const error = new Error(`Another connection has a transaction open on ${this.#root}.`);
    throw Object.assign(error, { code: "SQLITE_BUSY" });
  }

  endTurn(member: Member): void {
    if (this.#writer === member) this.#writer = undefined;
  }

  committed(writer: Member): void {
    for (const member of this.#members) if (member !== writer) member.outdate();
  }
}

/** The lock is a transaction on an empty database, which the system ends with its process. */
function lockFolder(root: string): Database {
  const work = join(root, WORK_FOLDER);
  if (mkdirSync(work, { recursive: true }) !== undefined) {
    for (const folder of [join(root, OWN_FOLDER), root, dirname(root)]) syncFolder(folder);
  }
  const lock = new Sqlite(join(work, "lock"), { timeout: 0 });
  try {
    lock.pragma("journal_mode = memory");
    lock.exec("begin exclusive");
    if (!existsSync(join(work, ".gitignore"))) writeFileSync(join(work, ".gitignore"), "*\n");
    return lock;
  } catch (error) {
    lock.close();
    if (!isBusy(error)) throw error;
    throw new ConnectionError(
      `Another process has ${root} open for writing. Close it there, or open it read-only here.`,
    );
  }
}
