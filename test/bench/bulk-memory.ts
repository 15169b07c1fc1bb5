// Peak memory while loading and streaming many rows:
// `npx tsx test/bench/bulk-memory.ts [rows] [sqlite | postgres]`.
import { execFileSync } from "node:child_process";
import { sqlite } from "../support/backends.js";
import { startPostgres } from "../support/postgres-server.js";
import { generateProject } from "../support/project.js";
import { bundleJob } from "./bundle-job.js";

const [rows = "5000000", only] = process.argv.slice(2);

const project = generateProject(`
database Readings { targets: [sqlite, postgres] }
model Reading {
  id: int @id @auto
  sensor: string(40)
  value: float
  price: decimal(10, 2)
  takenAt: datetime
  valid: bool
}`);

const job = bundleJob("bulk-memory-job.ts", project);

function measure(url) {
  return JSON.parse(execFileSync(process.execPath, [job, url, rows]));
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
