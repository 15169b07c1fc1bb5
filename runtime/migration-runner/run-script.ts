import type { BrokenReferences, MigrationDialect } from "../contracts/migration-dialect.js";
import { selectObjects } from "../contracts/plain-sql.js";
import { MigrationError, messageOf } from "../errors.js";
import { removeValues } from "../session/secrets.js";
import { ScriptError } from "../sql-text/split-script.js";
import { parseScript, type Script, type ScriptStep } from "./script.js";
import type { Session } from "./session.js";
import type { MigrationDatabase, MigrationHook, MigrationHooks } from "./types.js";

const LONGEST_EXAMPLE = 80;

/** A script that is ready to run, between its hooks. */
export interface Job extends Omit<Script, "steps"> {
  /** How messages name the script. */
  readonly file: string;
  readonly lines: readonly string[];
  readonly adviceOn?: MigrationDialect["adviceOn"];
  readonly steps: readonly Step[];
  /** It names a table that has a `@secret` field. */
  readonly hasSecrets: boolean;
}

export type Step = ScriptStep | HookStep;

interface HookStep {
  readonly kind: "hook";
  readonly name: keyof MigrationHooks;
  readonly hook: MigrationHook;
}

export function createJob(
  session: Session,
  file: string,
  sql: string,
  hooks: MigrationHooks = {},
): Job {
  const hookSteps = (name: keyof MigrationHooks): HookStep[] => {
    const hook = hooks[name];
    return hook ? [{ kind: "hook", name, hook }] : [];
  };
  try {
    const script = parseScript(sql, session.dialect.syntax);
    const steps = [...hookSteps("before"), ...script.steps, ...hookSteps("after")];
    const hasSecrets = session.secrets?.areIn({ sql, writes: true }) ?? false;
    return {
      ...script,
      file,
      lines: sql.split("\n"),
      steps,
      hasSecrets,
      adviceOn: session.dialect.adviceOn,
    };
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    throw new MigrationError(`${file}, line ${error.line}: ${error.message}`);
  }
}

/** Holds the migration lock, and a transaction unless the script says otherwise. */
export async function underLock<T>(session: Session, job: Job, work: () => Promise<T>): Promise<T> {
  if (job.transactional) return session.atomically(work);
  session.connection.checkOutsideTransaction?.();
  return session.exclusively(work);
}

/** An earlier run has finished the first `skip` steps. */
export async function runJob(
  session: Session,
  job: Job,
  skip = 0,
  onStep?: (finished: number) => Promise<void>,
): Promise<void> {
  const outcome = job.transactional
    ? "None of it was applied."
    : "It runs outside a transaction, so its earlier steps stay applied: see `dsmc migrate repair`.";
  const fail = (error: unknown, step?: Step): never => {
    throw failureAt(job, step ? placeOf(job, step) : "its end", error, outcome);
  };
  const { connection, dialect } = session;
  // After an earlier run, there is no telling which faults were there before it.
  const before = skip === 0 ? await dialect.brokenReferences?.(connection) : undefined;

  for (const [index, step] of job.steps.entries()) {
    if (index < skip) continue;
    await runStep(session, job, step).catch((error: unknown) => fail(error, step));
    await onStep?.(index + 1);
  }
  await refuseNewFaults(session, before).catch(fail);
}

/** A database that was adopted may have broken references already. They block no migration. */
async function refuseNewFaults(
  { connection, dialect }: Session,
  before: readonly BrokenReferences[] = [],
): Promise<void> {
  const isOld = ({ table, parent, count }: BrokenReferences): boolean =>
    before.some((old) => old.table === table && old.parent === parent && old.count >= count);
  const faults = ((await dialect.brokenReferences?.(connection)) ?? []).filter(
    (fault) => !isOld(fault),
  );
  if (faults.length === 0) return;
  throw new Error(
    `a foreign key does not hold: ${faults.map(({ message }) => message).join("; ")}.`,
  );
}

export async function runStep(session: Session, job: Job, step: Step): Promise<void> {
  const { connection, dialect, driver } = session;
  switch (step.kind) {
    case "statement":
      return connection.script(step.sql);
    case "hook": {
      const { hookDatabase } = await import("../kysely/hook-database.js");
      const db: MigrationDatabase = hookDatabase(connection, driver.dialect, job.transactional);
      await step.hook(db, { target: driver.dialect.name });
      return;
    }
    case "rebuild":
      if (!dialect.rebuild) throw new Error(`${driver.dialect.name} does not rebuild tables.`);
      return dialect.rebuild(connection, step);
    case "guard":
      return runGuard(session, step);
  }
}

async function runGuard(
  { connection, secrets }: Session,
  { sql, guard }: Extract<ScriptStep, { kind: "guard" }>,
): Promise<void> {
  const [row] = await selectObjects<{ value?: unknown }>(connection, sql);
  if (!row) return;
  const { value } = row;
  const isShown = value != null && !secrets?.has(guard.model, guard.field);
  const example = !isShown ? "" : ` One such value is ${excerpt(String(value))}.`;
  throw new MigrationError(guard.message + example, {
    model: guard.model,
    fields: guard.field === undefined ? [] : [guard.field],
  });
}

function excerpt(value: string): string {
  const cut = value.length > LONGEST_EXAMPLE ? "..." : "";
  return JSON.stringify(value.slice(0, LONGEST_EXAMPLE)) + cut;
}

/** A planned step is a paragraph that opens with a comment on what it is for. */
export function summaryOf({ lines }: Job, step: Step): string | undefined {
  if (step.kind === "hook") return undefined;
  const start = lines.slice(0, step.line).findLastIndex((line) => line.trim() === "") + 1;
  return /^-- (?!dsm:)(.*?)\.?\s*$/.exec(lines[start] ?? "")?.[1];
}

export function placeOf(job: Job, step: Step): string {
  if (step.kind === "hook") return `its \`${step.name}\` hook`;
  const summary = summaryOf(job, step);
  return summary ? `line ${step.line} (${summary})` : `line ${step.line}`;
}

export function failureAt(
  job: Job,
  place: string,
  error: unknown,
  outcome: string,
): MigrationError {
  const advice = job.adviceOn?.(error);
  if (job.hasSecrets && !(error instanceof MigrationError)) removeValues(error);
  // PostgreSQL says which row or object is in the way in a field of its own.
  const detail = error instanceof Error && "detail" in error ? error.detail : undefined;
  const reason = [messageOf(error), detail, advice].filter(Boolean).join("\n");
  const { model, fields, cause } =
    error instanceof MigrationError ? error : new MigrationError("", { cause: error });
  return new MigrationError(`${job.file} failed at ${place}: ${reason}\n${outcome}`, {
    model,
    fields,
    cause,
  });
}
