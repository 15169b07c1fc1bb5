// For a database that commits each change of structure by itself. The history follows the script
// closely enough that a run can carry on after any failure, a kill included, and repeat nothing.
import type { Effect, Stepwise } from "../contracts/migration-dialect.js";
import { ignoringFailure } from "../contracts/plain-sql.js";
import { checksumOf, UNKNOWN_OUTCOME, type HistoryEntry } from "./history.js";
import { failureAt, placeOf, runStep, summaryOf, type Job, type Step } from "./run-script.js";
import type { Session } from "./session.js";

export type Position = Pick<HistoryEntry, "name" | "state" | "progress" | "doubt">;

const MOST_LISTED = 10;

export class StepwiseRun {
  readonly #session: Session;
  readonly #stepwise: Stepwise;
  readonly #job: Job;
  readonly #entry: Position;

  constructor(session: Session, stepwise: Stepwise, job: Job, entry: Position) {
    this.#session = session;
    this.#stepwise = stepwise;
    this.#job = job;
    this.#entry = entry;
  }

  async run(): Promise<void> {
    const { steps } = this.#job;
    const start = await this.#start();
    const replayed = new Set(this.#sessionSteps(start));
    for (const [index, step] of steps.entries()) {
      try {
        if (index >= start) await this.#take(step, index);
        else if (replayed.has(step)) await this.#send(step);
      } catch (error) {
        throw failureAt(this.#job, placeOf(this.#job, step), error, await this.#settle(step));
      }
    }
  }

  /**
   * Changes to rows commit together with their mark. A change of structure cannot, so the mark
   * before it says what its object looked like.
   */
  async #take(step: Step, index: number): Promise<void> {
    const effect = this.#effectOf(step);
    const { transactional } = this.#job;
    const { connection } = this.#session;
    if (effect === "structure") await this.#mark(index, await this.#fingerprint(step));
    else if (effect === "lock" || effect === "unlock") await this.#mark(index);
    // This mark outlasts a failure only if the step commits something before it fails.
    else if (effect === "unknown" || (!transactional && effect === "data" && !isRepeatable(step))) {
      await this.#mark(index, UNKNOWN_OUTCOME);
    }
    const isWatched = effect === "unknown" && transactional;
    if (isWatched) await connection.script("SAVEPOINT dsm_step");
    await this.#send(step);
    const hasCommitted = isWatched ? !(await this.#isUncommitted()) : effect === "structure";
    if (hasCommitted || isWatched || !transactional) await this.#mark(index + 1);
    if (hasCommitted) await connection.script("COMMIT");
  }

  /** A commit takes the savepoint with it. */
  async #isUncommitted(): Promise<boolean> {
    try {
      await this.#session.connection.script("RELEASE SAVEPOINT dsm_step");
      return true;
    } catch {
      return false;
    }
  }

  #send(step: Step): Promise<void> {
    const adapted =
      step.kind === "statement" ? { ...step, sql: this.#stepwise.adapt(step.sql) } : step;
    return runStep(this.#session, this.#job, adapted);
  }

  /** The first step that is not done, or the guards that lead up to it. */
  async #start(): Promise<number> {
    const { steps } = this.#job;
    const { progress, doubt } = this.#entry;
    const step = steps[progress];
    let start = progress;
    if (doubt && step && this.#effectOf(step) === "structure") {
      const [statement, structure] = (await this.#fingerprint(step)).split(" ");
      const [begun, before] = doubt.split(" ");
      if (statement === begun && structure !== before) start++;
    }
    while (start > 0 && isRepeatable(steps[start - 1])) start--;
    return start;
  }

  /** The earlier steps whose effect ended with their connection. */
  #sessionSteps(start: number): Step[] {
    const earlier = this.#job.steps.slice(0, start);
    const locking = earlier.findLast((step) => this.#effectOf(step).endsWith("lock"));
    const settings = earlier.filter((step) => this.#effectOf(step) === "setting");
    return locking && this.#effectOf(locking) === "lock" ? [...settings, locking] : settings;
  }

  /** Puts the history right after a failure, and says where that leaves the database. */
  async #settle(failed: Step): Promise<string> {
    const { connection, history } = this.#session;
    const { name, state } = this.#entry;
    let outcome = `The connection is lost, and some of it may be applied. ${this.#advice()}`;
    await ignoringFailure(async () => {
      await connection.script(this.#stepwise.abandon);
      const entry = (await history.read()).find((other) => other.name === name);
      const progress = entry?.state === state ? entry.progress : 0;
      const done = this.#job.steps.slice(0, progress).filter((step) => this.#lasts(step));
      // A single statement that fails has changed nothing, unless it runs others.
      const isUnsure = entry?.doubt === UNKNOWN_OUTCOME && this.#effectOf(failed) === "unknown";
      if (done.length === 0 && !isUnsure) {
        await (state === "applying" ? history.remove(name) : history.mark(name, "applied"));
      } else if (!isUnsure) await this.#mark(progress);
      await connection.script("COMMIT");
      outcome = this.#describe(done, isUnsure);
    });
    return outcome;
  }

  #describe(done: readonly Step[], isUnsure: boolean): string {
    if (done.length === 0 && !isUnsure) return "None of it was applied.";
    const summaries = new Set(
      done.map((step) => summaryOf(this.#job, step) ?? placeOf(this.#job, step)),
    );
    const shown = [...summaries].slice(-MOST_LISTED);
    if (summaries.size > shown.length)
      shown.unshift(`${summaries.size - shown.length} earlier steps`);
    if (isUnsure) shown.push("perhaps a part of the step that failed");
    return [
      "This database cannot roll back a change of structure. What ran before stays applied:",
      ...shown.map((summary) => `  - ${summary}`),
      isUnsure ? "Look at the database, then run `dsmc migrate repair`." : this.#advice(),
    ].join("\n");
  }

  #advice(): string {
    return this.#entry.state === "applying"
      ? "Once the cause is removed, migrating again carries on from there."
      : "Once the cause is removed, `dsmc migrate repair --resume` carries on from there.";
  }

  #lasts(step: Step): boolean {
    return step.kind !== "guard" && ["data", "structure", "unknown"].includes(this.#effectOf(step));
  }

  #effectOf(step: Step): Effect {
    if (step.kind === "statement") return this.#stepwise.effectOf(step.sql);
    return step.kind === "guard" ? "data" : "unknown";
  }

  async #fingerprint(step: Step): Promise<string> {
    const sql = "sql" in step ? step.sql : "";
    const structure = await this.#stepwise.structureOf(this.#session.connection, sql);
    return [sql, structure].map((text) => checksumOf(text).slice(0, 24)).join(" ");
  }

  #mark(progress: number, doubt?: string): Promise<void> {
    return this.#session.history.mark(this.#entry.name, this.#entry.state, progress, doubt);
  }
}

function isRepeatable(step: Step | undefined): boolean {
  return step?.kind === "guard" || (step?.kind === "statement" && step.repeatable === true);
}
