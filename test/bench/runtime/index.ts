import assert from "node:assert/strict";
import { fork, spawnSync } from "node:child_process";
import { once } from "node:events";
import { CONTENDERS, type Contender, type Row, type Table } from "../report/results.js";
import { createWorkspace } from "../workspace.js";
import { buildWorker, compileSchema } from "./build.js";
import { VISITS } from "./data.js";
import { startDatabase, type BenchDatabase } from "./databases.js";
import { BULK_ROWS, worksOn, type Work } from "./works.js";

/** In milliseconds. V8 needs a few thousand calls to optimise a query builder. */
const WARM_UP = 600;
/** Short, so that the turns of one round meet the machine in the same state. */
const SAMPLE = 25;
const ROUNDS_IN_A_PASS = 15;
/** Within a pass, a contender that has spent this many microseconds on a call's samples stops. */
const CELL_BUDGET = 1_500_000;

export interface RuntimeOptions {
  readonly works?: readonly string[];
  readonly contenders?: readonly Contender[];
  /** Each pass starts new processes, since no two are compiled quite alike. */
  readonly passes?: number;
}

type Worker = Awaited<ReturnType<typeof startWorker>>;

export async function measureRuntime(name: string, options: RuntimeOptions): Promise<Table> {
  const { contenders = Object.keys(CONTENDERS), passes = 4 } = options;
  const works = Object.entries(worksOn(name)).filter(([id]) => options.works?.includes(id) ?? true);
  const folder = createWorkspace(`runtime-${name}`);
  compileSchema(folder);
  const programs = contenders.map((contender) => buildWorker(folder, name, contender));
  const rows = works.map(([, { label, target, rehearse }]): Row => {
    const samples = Object.fromEntries(contenders.map((contender) => [contender, []]));
    return { work: label, unit: rehearse ? "ms" : "µs", target, samples };
  });
  const database = await startDatabase(name, folder);
  try {
    for (let pass = 1; pass <= passes; pass++) {
      console.error(`${database.title}, pass ${pass} of ${passes}`);
      const workers = await Promise.all(
        programs.map((program, at) => startWorker(contenders[at], program, [name, database.url])),
      );
      try {
        // All kinds of work come first, as an application's process would have seen them all.
        for (const [id, work] of works) await checkEqual(database, workers, id, work);
        for (const [at, [id, work]] of works.entries()) {
          await sample(database, workers, id, work, rows[at]);
        }
      } finally {
        await Promise.all(workers.map((worker) => worker.stop()));
      }
    }
  } finally {
    await database.stop();
  }
  return { title: database.title, baseline: "raw", rows };
}

async function startWorker(contender: Contender, program: string, args: string[]) {
  const child = fork(program, args, { execArgv: [], serialization: "advanced" });
  const exited = once(child, "exit");
  const died = async () => assert.fail(`${contender} exited with status ${(await exited)[0]}`);
  const answer = async () => (await Promise.race([once(child, "message"), died()]))[0].answer;
  await answer();
  // A virtual machine's cores differ in speed for seconds at a time. Where there is a `taskset`, all
  // main threads run on the same one.
  spawnSync("taskset", ["--cpu-list", "--pid", "0", String(child.pid)]);
  return {
    contender,
    ask(command: string, work: string, milliseconds?: number) {
      child.send({ command, work, milliseconds });
      return answer();
    },
    async stop() {
      if (child.connected) child.disconnect();
      await exited;
    },
  };
}

/** Every contender must give the same objects as the first, and leave the same rows. */
async function checkEqual(database: BenchDatabase, workers: Worker[], id: string, work: Work) {
  let expected;
  for (const { contender, ask } of workers) {
    if (work.writes) await database.resetWritten();
    const actual = [await ask("check", id), work.writes && (await database.written())];
    expected ??= actual;
    assert.deepEqual(actual, expected, `${contender} gives another result for "${work.label}"`);
  }
}

async function sample(
  database: BenchDatabase,
  workers: Worker[],
  id: string,
  work: Work,
  { samples, unit }: Row,
) {
  for (const { ask } of shuffled(workers)) await ask("warm", id, WARM_UP);
  const spent = new Map();
  for (let round = 0; round < ROUNDS_IN_A_PASS; round++) {
    for (const { contender, ask } of shuffled(workers)) {
      if (spent.get(contender) > CELL_BUDGET) {
        samples[contender].push(undefined);
        continue;
      }
      if (work.writes) await database.resetWritten();
      const microseconds = await ask("sample", id, SAMPLE);
      if (work.rehearse) assert.equal(await database.countVisits(), VISITS + BULK_ROWS);
      spent.set(contender, (spent.get(contender) ?? 0) + microseconds);
      samples[contender].push(unit === "ms" ? microseconds / 1000 : microseconds);
    }
  }
}

function shuffled<Item>(items: readonly Item[]): Item[] {
  const keyed = items.map((item) => ({ item, key: Math.random() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}
