// Peak memory while loading and streaming many rows:
// `npx tsx test/bench/bulk-memory.ts [rows] [sqlite | postgres]`.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { sqlite } from "../support/backends.js";
import { startPostgres } from "../support/postgres-server.js";
import { generateProject } from "../support/project.js";
import { repositoryRoot } from "../support/scratch.js";

const [rows = "5000000", only] = process.argv.slice(2);

const { folder, output } = generateProject(`
database Readings { targets: [sqlite, postgres] }
model Reading {
  id: int @id @auto
  sensor: string(40)
  value: float
  price: decimal(10, 2)
  takenAt: datetime
  valid: bool
}`);

// A process of its own, so that neither the compiler nor tsx is part of the figure.
buildSync({
  entryPoints: { job: join(repositoryRoot, "test/bench/bulk-memory-job.ts") },
  alias: {
    "dsmc/runtime": join(repositoryRoot, "runtime/index.ts"),
    generated: join(output, "index.ts"),
  },
  outdir: folder,
  bundle: true,
  splitting: true,
  packages: "external",
  format: "esm",
  platform: "node",
});

function measure(url) {
  return JSON.parse(execFileSync(process.execPath, [join(folder, "job.js"), url, rows]));
}

const results = {};
if (only !== "postgres") results.sqlite = measure(await sqlite.createUrl());
if (only !== "sqlite") {
  const server = await startPostgres();
  try {
    results.postgres = measure(server.url);
  } finally {
    await server.stop();
  }
}
console.table(results);
