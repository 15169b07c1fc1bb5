import { platform, type AsyncContext } from "../contracts/platform.js";
import { DataError, type ErrorCode } from "../errors.js";
import { ANY_TABLE } from "../session/change-feed.js";
import { detachedContext } from "./callbacks.js";
import type { Commit } from "./commits.js";
import type { Hub, Member } from "./hub.js";
import { fold } from "./reach.js";
import type { LiveOptions } from "./types.js";

/** These pass by themselves, so the read is tried again without waiting for a commit. */
const PASSING_FAILURES: readonly ErrorCode[] = ["connection", "timeout", "serialization"];
const FIRST_RETRY = 100;
const LONGEST_RETRY = 10_000;

export type Outcome<Value> = { readonly value: Value } | { readonly error: unknown };

export interface Job {
  readonly read: () => unknown;
  readonly options: LiveOptions;
  /** Must not throw. Gives the outcome as callers of `refresh` should see it. */
  readonly publish: (outcome: Outcome<unknown>) => Outcome<unknown>;
  readonly close: () => void;
}

/** Runs a read now, and again after commits to the tables that it read. Runs never overlap. */
export class Watcher implements Member {
  readonly close: () => void;
  readonly #hub: Hub;
  readonly #job: Job;
  readonly #context: AsyncContext;
  readonly #leave: () => void;
  #tables = new Set<string>();
  /** What commits affected during the run, whose reads are known only once it ends. */
  #missed = new Set<string>();
  #lastMissed = 0;
  #running: Promise<Outcome<unknown>> | undefined;
  /** When the newest commit came that no run has begun after. */
  #dirtyAt: number | undefined;
  #startedAt = 0;
  #endedAt = 0;
  #failures = 0;
  #cancelTimer: (() => void) | undefined;
  #isStopped = false;

  constructor(hub: Hub, job: Job) {
    this.close = job.close;
    this.#hub = hub;
    this.#job = job;
    this.#context = detachedContext(hub.session);
    this.#leave = hub.join(this);
  }

  get isStale(): boolean {
    return this.#dirtyAt !== undefined || this.#running !== undefined || this.#hub.isBehind;
  }

  /** The run under way, or else a new one. */
  run(): Promise<Outcome<unknown>> {
    return (this.#running ??= this.#context(() => this.#run()));
  }

  /** A run that begins after this call. Gives nothing where the watcher stopped before that. */
  async runAfresh(): Promise<Outcome<unknown> | undefined> {
    if (this.#running) await this.#running;
    return this.#isStopped ? undefined : this.run();
  }

  stop(): void {
    this.#isStopped = true;
    this.#cancelTimer?.();
    this.#leave();
  }

  hurry(): Promise<unknown> | undefined {
    return this.#dirtyAt === undefined ? this.#running : this.run();
  }

  notice({ affected, author, time }: Commit): void {
    // A read that writes, as a single's first one does, would otherwise set itself off.
    if (author === this.#tables && (this.#running || time <= this.#endedAt)) return;
    if (this.#running) {
      for (const name of affected) this.#missed.add(name);
      if (overlaps(this.#tables, affected)) this.#lastMissed = time;
    } else if (overlaps(this.#tables, affected)) {
      const isScheduled = this.#dirtyAt !== undefined;
      this.#dirtyAt = time;
      if (!isScheduled) this.#schedule();
    }
  }

  async #run(): Promise<Outcome<unknown>> {
    const earlier = this.#tables;
    this.#cancelTimer?.();
    this.#tables = new Set();
    this.#missed = new Set();
    this.#dirtyAt = undefined;
    this.#startedAt = this.#lastMissed = performance.now();
    const outcome = await this.#read();
    this.#running = undefined;
    this.#endedAt = performance.now();
    if (this.#isStopped) return outcome;

    const hasFailed = "error" in outcome;
    this.#failures = hasFailed ? this.#failures + 1 : 0;
    // It may have failed before it got to the tables that matter.
    if (hasFailed) for (const table of earlier) this.#tables.add(table);
    if (overlaps(this.#tables, this.#missed)) {
      this.#dirtyAt = this.#lastMissed;
      this.#schedule();
    } else if (hasFailed && isPassing(outcome.error)) this.#retryLater();
    return this.#job.publish(outcome);
  }

  async #read(): Promise<Outcome<unknown>> {
    const { ambientReads, possibleReaders } = this.#hub.session;
    const tables = this.#tables;
    if (!platform.hasAsyncContext) possibleReaders.add(tables);
    try {
      return { value: await ambientReads.run(tables, this.#job.read) };
    } catch (error) {
      return { error };
    } finally {
      possibleReaders.delete(tables);
    }
  }

  /** With no delay it still waits a turn, so that a burst of commits gives one refresh. */
  #schedule(): void {
    this.#cancelTimer?.();
    const delay = this.#delay();
    const check = (): void => (this.#delay() > 0 ? this.#schedule() : void this.run());
    if (delay > 0) {
      const timer = setTimeout(check, Math.ceil(delay));
      this.#cancelTimer = () => clearTimeout(timer);
    } else this.#cancelTimer = platform.soon(check);
  }

  #delay(): number {
    const { debounce = 0, throttle = 0 } = this.#job.options;
    const due = Math.max((this.#dirtyAt ?? 0) + debounce, this.#startedAt + throttle);
    return due - performance.now();
  }

  #retryLater(): void {
    const delay = Math.min(FIRST_RETRY * 2 ** (this.#failures - 1), LONGEST_RETRY);
    const timer = platform.backgroundTimer(() => void this.run(), delay);
    this.#cancelTimer = () => timer.cancel();
  }
}

function overlaps(read: ReadonlySet<string>, affected: ReadonlySet<string>): boolean {
  if (affected.size === 0) return false;
  if (affected.has(ANY_TABLE) || read.has(ANY_TABLE)) return true;
  for (const table of read) if (affected.has(fold(table))) return true;
  return false;
}

function isPassing(error: unknown): boolean {
  return error instanceof DataError && PASSING_FAILURES.includes(error.code);
}
