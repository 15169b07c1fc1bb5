import { platform } from "../contracts/platform.js";
import { DataError, messageOf, SeedError, TimeoutError } from "../errors.js";
import type { Scope } from "../session/scope.js";
import { sql } from "../sql-text/fragment.js";
import { compilePlan } from "../statements/plan.js";
import { sleep } from "../util/deadline.js";
import { checkNames, checkOptions, guardProduction, inOrder, runsIn, versionOf } from "./plan.js";
import { claim, createRecord, readRecord } from "./record.js";
import { storeRows } from "./rows.js";
import type { SeedDefinition, Seeder, SeedOptions, SeedResult } from "./types.js";
import { YieldingScope } from "./yielding-scope.js";

const DEFAULT_WAIT = 600_000;
const PAUSE = 50;

/** `handleOf` makes what a TypeScript seeder gets as `db`. */
export async function seed<Handle>(
  scope: Scope,
  blocks: readonly SeedDefinition[],
  handleOf: (scope: Scope) => Handle,
  options: SeedOptions<Handle> = {},
): Promise<SeedResult> {
  const {
    env = platform.env("NODE_ENV") || "development",
    only,
    waitTimeout = DEFAULT_WAIT,
  } = options;
  checkOptions({ ...options, env });
  const seeders = [...blocks.map(seederOf), ...(options.seeders ?? []).map(scoped(handleOf))];
  checkNames(seeders, only ?? []);
  // Inside a transaction, this process holds locks that the other one may be waiting for.
  const patiently = patience(scope.current() ? 0 : waitTimeout);

  const record = await patiently(() => readRecord(scope));
  const wanted = inOrder(seeders, (each) => only?.includes(each.name) ?? runsIn(each, env));
  const absent = wanted.find(
    (each) => !runsIn(each, env) && (only?.includes(each.name) || !record?.has(each.name)),
  );
  if (absent) throw notInEnvironment(absent, wanted, env);
  const selected = wanted.filter((each) => runsIn(each, env));
  const due = selected.filter((each) => record?.get(each.name) !== versionOf(each));
  if (!options.allowProduction) guardProduction(due, env);

  const ran: string[] = [];
  if (options.dryRun) ran.push(...due.map(({ name }) => name));
  else {
    if (!record && due.length > 0) await patiently(() => createRecord(scope));
    for (const seeder of due) {
      if (!(await patiently(() => runOnce(scope, seeder, env)))) continue;
      ran.push(seeder.name);
      await options.onSeeded?.(seeder.name);
    }
  }
  return {
    env,
    ran,
    skipped: selected.map(({ name }) => name).filter((one) => !ran.includes(one)),
  };
}

function seederOf(block: SeedDefinition): Seeder<Scope> {
  return {
    ...block,
    run: (scope, { previousVersion }) => storeRows(scope, block, previousVersion === undefined),
  };
}

function scoped<Handle>(
  handleOf: (scope: Scope) => Handle,
): (seeder: Seeder<Handle>) => Seeder<Scope> {
  return (seeder) => {
    const { name, env, after, order, version } = seeder;
    const run: Seeder<Scope>["run"] = async (scope, context) => {
      await seeder.run(handleOf(new YieldingScope(scope.session, scope.current())), context);
      await advanceCounters(scope);
    };
    return { name, env, after, order, version, run };
  };
}

function notInEnvironment(
  { name }: Seeder<Scope>,
  wanted: readonly Seeder<Scope>[],
  env: string,
): SeedError {
  const later = wanted.find(({ after }) => after?.includes(name));
  const subject = later ? `${later.name} comes after ${name}, which` : name;
  return new SeedError(`The seeder ${subject} does not run in the environment ${env}.`);
}

/** Gives false where another process got there first. */
async function runOnce(outer: Scope, seeder: Seeder<Scope>, env: string): Promise<boolean> {
  const { name } = seeder;
  const version = versionOf(seeder);
  let hasBegun = false;
  try {
    return await outer.transaction(async (scope) => {
      const previousVersion = await claim(scope, { name, version, env });
      if (previousVersion === version) return false;
      hasBegun = true;
      await seeder.run(scope, { env, previousVersion });
      return true;
    });
  } catch (error) {
    if (!hasBegun) throw error;
    const cause = error instanceof SeedError ? (error.cause ?? error) : error;
    const { model, fields } = cause instanceof DataError ? cause : ({} as Partial<DataError>);
    const message = `The seeder ${name} failed, and none of it was stored. ${messageOf(error)}`;
    throw new SeedError(message, { model, fields, cause });
  }
}

/** Repositories do this by themselves, but a seeder may store ids through `db.kysely`. */
async function advanceCounters(scope: Scope): Promise<void> {
  const { catalog } = scope.session;
  for (const { name } of catalog.definitions) {
    const { auto, table, dialect } = catalog.model(name);
    if (!auto || !dialect.advanceCounter) continue;
    const highest = sql`(select max(${sql.id(auto.sqlName)}) from ${sql.id(table)})`;
    const statement = dialect.advanceCounter(table, auto.sqlName, highest);
    const plan = compilePlan(dialect, statement, { reads: [] });
    await scope.rows(plan, plan.parameters);
  }
}

/** Another process's seeder may hold its lock for much longer than one statement may wait. */
function patience(milliseconds: number): <T>(attempt: () => Promise<T>) => Promise<T> {
  return async (attempt) => {
    const deadline = performance.now() + milliseconds;
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof TimeoutError) || performance.now() >= deadline) throw error;
        await sleep(PAUSE);
      }
    }
  };
}
