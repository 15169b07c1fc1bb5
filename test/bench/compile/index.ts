// The tools around a schema, as whole processes: `npx tsx test/bench/compile/index.ts [rounds]`.
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { renderTable } from "../report/markdown.js";
import type { Row, Table } from "../report/results.js";
import { createWorkspace } from "../workspace.js";
import { makeModels, type Model } from "./models.js";
import { FIRST_NAME, firstRowProgram, queriesProgram, seedProgram } from "./programs.js";
import { Project, type Run } from "./projects.js";

type Runs = Record<string, Run[]>;

/** `rounds` is for work of a few seconds. Longer work has fewer, and shorter work more. */
export async function measureTooling({ rounds = 5 } = {}): Promise<Table> {
  const workspace = createWorkspace("tooling");
  const compilers = (models: readonly Model[]): Project[] => [
    new Project(workspace, "dsmc", models),
    new Project(workspace, "prisma", models),
  ];
  const cold = (projects: readonly Project[], count: number): Runs =>
    inTurns(projects, Math.ceil(count), (project) => {
      project.forget();
      return project.generate();
    });

  const models = makeModels(200);
  const projects = compilers(models);
  const small = cold(compilers(makeModels(20)), rounds);
  const medium = cold(projects, rounds);
  const large = cold(compilers(makeModels(1000)), rounds / 2);
  const edited = afterEdits(projects, models, rounds);

  projects.push(new Project(workspace, "drizzle", models));
  const checked = typeChecks(projects, models, Math.ceil(rounds / 2));
  const [asModules, bundled] = firstRows(projects, models, rounds * 2);

  const rows: Row[] = [
    times("cold compile, 20 models", small, { ratio: 0.5 }),
    times("cold compile, 200 models", medium, { ratio: 0.5 }),
    times("cold compile, 1,000 models", large, { ratio: 0.5 }),
    {
      work: "peak memory, 1,000 models",
      unit: "MB",
      samples: samplesOf(large, "megabytes"),
      target: { limit: 1024 },
    },
    times("compile after an edit, 200 models", edited, { ratio: 0.15 }),
    times("`tsc`, 100 queries over 200 models", checked, { beatsPeers: true }),
    times("start to first row, 200 models", asModules, { beatsPeers: true }),
    times("the same, bundled", bundled, { beatsPeers: true }),
  ];
  return { title: "Compiling and starting", baseline: "prisma", rows };
}

/** Each round gives another model a new field. */
function afterEdits(projects: readonly Project[], models: readonly Model[], rounds: number): Runs {
  const added = {
    name: "remark",
    type: "string",
    optional: true,
    hasDefault: false,
    unique: false,
  };
  const runs = inTurns(projects, rounds, (project, round) => {
    project.writeSchema(
      models.map((model, index) =>
        index <= round ? { ...model, fields: [...model.fields, added] } : model,
      ),
    );
    return project.generate();
  });
  for (const project of projects) {
    project.writeSchema(models);
    project.generate();
  }
  return runs;
}

function typeChecks(projects: readonly Project[], models: readonly Model[], rounds: number): Runs {
  for (const project of projects) {
    project.write("queries.ts", queriesProgram(project.tool, models, 100));
  }
  return inTurns(projects, rounds, (project) => project.typeCheck());
}

/** Of the program as tsc writes it, and of its bundle. All read the same database. */
function firstRows(projects: readonly Project[], models: readonly Model[], rounds: number): Runs[] {
  const [ours, ...peers] = projects;
  ours.write("seed.ts", seedProgram(models[1]));
  for (const project of projects) {
    project.write("first-row.ts", firstRowProgram(project.tool, models[1]));
    project.transpile();
    project.bundle("first-row.js", "bundle.js");
  }
  ours.node("seed.js");
  for (const { folder } of peers)
    copyFileSync(join(ours.folder, "bench.db"), join(folder, "bench.db"));
  return ["first-row.js", "bundle.js"].map((program) =>
    inTurns(projects, rounds, (project) => {
      const run = project.node(program);
      if (run.output.trim() !== FIRST_NAME) throw new Error(`${project.tool} read ${run.output}`);
      return run;
    }),
  );
}

/** Another tool goes first in each round. */
function inTurns(
  projects: readonly Project[],
  rounds: number,
  work: (project: Project, round: number) => Run,
): Runs {
  const runs: Runs = {};
  for (let round = 0; round < rounds; round++) {
    for (const turn of projects.keys()) {
      const project = projects[(round + turn) % projects.length];
      (runs[project.tool] ??= []).push(work(project, round));
    }
  }
  return runs;
}

function samplesOf(runs: Runs, figure: "milliseconds" | "megabytes"): Row["samples"] {
  return Object.fromEntries(
    Object.entries(runs).map(([tool, each]) => [tool, each.map((run) => run[figure])]),
  );
}

function times(work: string, runs: Runs, target: Row["target"]): Row {
  return { work, unit: "ms", samples: samplesOf(runs, "milliseconds"), target };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(renderTable(await measureTooling({ rounds: Number(process.argv[2] ?? 5) })));
}
