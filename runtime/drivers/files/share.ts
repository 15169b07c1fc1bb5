import { accessSync, constants, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ConnectionError, messageOf } from "../../errors.js";
import { tryFileLock, type Release } from "../sqlite/file-lock.js";
import { isDenied, syncFolder } from "./disk.js";
import { OWN_FOLDER, WORK_FOLDER } from "./names.js";

export interface Member {
  readonly readOnly: boolean;
  /** Another member has committed. */
  outdate(): void;
}

const LOCK = `${WORK_FOLDER}/lock`;

/** One for the process, in which each bundle may have its own copy of this module. */
const shares = ((globalThis as Record<symbol, Map<string, Share>>)[Symbol.for("dsmc.shares.1")] ??=
  new Map());

/** What one process's connections to a folder have in common: its lock, and turns at writing. */
export class Share {
  readonly #root: string;
  readonly #members = new Set<Member>();
  #unlock: Release | undefined;
  #writer: Member | undefined;

  private constructor(root: string) {
    this.#root = root;
  }

  static join(root: string, member: Member): Share {
    return (shares.get(root) ?? new Share(root)).add(member);
  }

  /** Not private, since another copy of this class calls it too. */
  add(member: Member): Share {
    if (!member.readOnly) this.#unlock ??= lockFolder(this.#root);
    this.#members.add(member);
    shares.set(this.#root, this);
    return this;
  }

  leave(member: Member): void {
    if (!this.#members.delete(member)) return;
    this.endTurn(member);
    if (this.#members.size === 0) shares.delete(this.#root);
    if ([...this.#members].some(({ readOnly }) => !readOnly)) return;
    this.#unlock?.();
    this.#unlock = undefined;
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

/** The system's reason, where it does not let this process take or make the folder's lock. */
export function whyNotLockable(root: string): string | undefined {
  const nearest = [LOCK, WORK_FOLDER, OWN_FOLDER].map((path) => join(root, path)).find(existsSync);
  try {
    accessSync(nearest ?? root, constants.W_OK);
    return undefined;
  } catch (error) {
    if (isDenied(error)) return messageOf(error);
    throw error;
  }
}

function lockFolder(root: string): Release {
  const work = join(root, WORK_FOLDER);
  if (mkdirSync(work, { recursive: true }) !== undefined) {
    for (const folder of [join(root, OWN_FOLDER), root, dirname(root)]) syncFolder(folder);
  }
  if (!existsSync(join(work, ".gitignore"))) writeFileSync(join(work, ".gitignore"), "*\n");
  const release = tryFileLock(join(root, LOCK), root);
  if (release) return release;
  throw new ConnectionError(
    `Another process has ${root} open for writing. Close it there, or open it read-only here.`,
  );
}
