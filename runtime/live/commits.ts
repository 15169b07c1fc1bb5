import { ANY_TABLE } from "../session/change-feed.js";
import type { Change } from "../session/operation.js";
import { Scope } from "../session/scope.js";
import type { Session } from "../session/session.js";
import { detachedContext } from "./callbacks.js";
import { EVERYTHING, fold, Reach } from "./reach.js";
import { readStructure } from "./structure.js";

/** Another process may add a trigger, so what is known of them is read again after this long. */
const STRUCTURE_LIFETIME = 30_000;

export interface Commit {
  /** With those of cascades and triggers. */
  readonly changes: readonly Change[];
  /** The folded names of the tables and views whose rows may differ now. */
  readonly affected: ReadonlySet<string>;
  /** Where a live query made the commit itself, the set that collects its reads. */
  readonly author: ReadonlySet<string> | undefined;
  /** By `performance.now()`. */
  readonly time: number;
}

type Published = Omit<Commit, "affected">;

/** Passes on a session's commits in order, each with all that it can have reached. */
export class Commits {
  readonly stop: () => void;
  readonly #session: Session;
  readonly #deliver: (commit: Commit) => void;
  readonly #waiting: Published[] = [];
  #reach: Reach | undefined;
  #expires = 0;
  #loading: Promise<void> | undefined;

  constructor(session: Session, deliver: (commit: Commit) => void) {
    this.#session = session;
    this.#deliver = deliver;
    this.stop = session.changes.listen((changes) =>
      this.#receive({ changes, author: session.ambientReads.getStore(), time: performance.now() }),
    );
  }

  /** Present while commits wait for the database's structure to be read. */
  get backlog(): Promise<void> | undefined {
    return this.#loading;
  }

  #receive(published: Published): void {
    if (this.#loading) return void this.#waiting.push(published);
    const isKnown = this.#reach && performance.now() < this.#expires;
    if (isKnown || published.changes.every(isAnywhere)) return this.#pass(published);
    this.#waiting.push(published);
    this.#loading = detachedContext(this.#session)(() => this.#load());
  }

  async #load(): Promise<void> {
    this.#reach = await readStructure(new Scope(this.#session).onPrimary()).then(
      (structure) => new Reach(structure),
      () => undefined,
    );
    this.#expires = performance.now() + STRUCTURE_LIFETIME;
    this.#loading = undefined;
    for (const published of this.#waiting.splice(0)) this.#pass(published);
  }

  #pass({ changes: own, author, time }: Published): void {
    // Raw SQL may have made a trigger. Where the structure is not known, anything may have changed.
    const isRaw = own.some(isAnywhere);
    const reach = this.#reach;
    const changes = reach?.expand(own) ?? (isRaw ? own : [...own, EVERYTHING]);
    const affected = new Set(changes.flatMap(({ table }) => reach?.namesFor(table) ?? fold(table)));
    if (isRaw) this.#reach = undefined;
    this.#deliver({ changes, affected, author, time });
  }
}

function isAnywhere({ table }: Change): boolean {
  return table === ANY_TABLE;
}
