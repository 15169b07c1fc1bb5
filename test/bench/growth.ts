// Processor time and peak memory of each limited job, at a usual size and at ten times that size:
// `npx tsx test/bench/growth.ts [part of a job's name]`. Each figure has a process of its own, on
// SQLite in memory, which first does the job once at the usual size so that its code is compiled.
import { deepStrictEqual as equal } from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "../../compiler/compile.js";
import { describeTables } from "../../compiler/emit/forms/describe-tables.js";
import { EditorServer } from "../../compiler/tools/editor/server/index.js";
import { Dataset } from "../../compiler/tools/transfer/dataset.js";
import { importFile } from "../../compiler/tools/transfer/import/index.js";
import { gt, not, oneOf, or } from "../../runtime/index.js";
import { peakMegabytes } from "./peak-memory.js";

const SCHEMA = `model Node { id: int @id  name: string = ""  price: decimal(8, 2)?  at: datetime?
  data: json?  parentId: int? @references(Node)  children: Node[] }`;

const list = (count, item) => Array.from({ length: count }, (_, index) => item(index));
const lines = (count, line) => list(count, line).join("\n");
const nested = (depth, value, wrap) => list(depth, () => wrap).reduce((v, each) => each(v), value);
const row = (id) => ({ id, name: `n${id}`, price: "9.50", at: "2026-01-31T13:05:00Z" });

// Each job prepares its input, and gives the work that is measured.
const compiling = (textOf) => (size) => {
  const sources = [
    { path: "schema.dsm", text: `model M { id: int @id  a: int }\n${textOf(size)}` },
  ];
  return () => equal(compile(sources).diagnostics, []);
};
const selecting = (valueOf) =>
  compiling((n) => lines(20, (at) => `query q${at}() { select ${valueOf(n)} as x from M }`));

/** Each call has another shape, or only the first would build a statement. */
const filtering =
  (filterOf) =>
  (size, { db }) =>
  async () => {
    for (let call = 0; call < 50; call++) {
      await db.node
        .query()
        .where(filterOf(size))
        .where(or(...list(call + 1, () => ({ id: gt(0) }))))
        .count();
    }
  };
const storing =
  (times, valueOf) =>
  (size, { db }) => {
    const data = valueOf(size);
    return async () => {
      for (let id = 0; id < times; id++) await db.node.insert({ id, data });
    };
  };
const importing =
  (textOf) =>
  (size, { dataset, folder }) => {
    const path = join(folder, "rows");
    writeFileSync(path, textOf(size));
    return async () => equal((await importFile(dataset.table("Node"), path)).problems, []);
  };
const requesting =
  (action, times, requestOf) =>
  async (size, { db, dataset, folder }) => {
    await db.node.bulkInsert(list(1000, (id) => ({ id })));
    const server = new EditorServer({ port: 0, assets: folder, onError: console.error });
    const address = (await server.listen()).replace("/?", `/api/${action}?`);
    server.show({ name: "", database: "", dataset, queries: [] });
    const body = JSON.stringify({ table: "Node", ...requestOf(size) });
    const request = { method: "POST", headers: { "content-type": "application/json" }, body };
    return async () => {
      for (let call = 0; call < times; call++) {
        const response = await fetch(address, request);
        await response.arrayBuffer();
        equal(response.status, 200);
      }
    };
  };
const including =
  (depth, rows, parentOf) =>
  async (size, { db }) => {
    await db.node.bulkInsert(
      list(rows(size), (id) => ({ id, parentId: id > 0 ? parentOf(id) : null })),
    );
    const include = nested(
      depth(size),
      (query) => query,
      (children) => (query) => query.include({ children }),
    );
    return () => include(db.node.query().where({ parentId: null })).execute();
  };

const JOBS = {
  "schema: models": [
    50,
    compiling((n) =>
      lines(
        n,
        (at) =>
          `model M${at} { id: int @id @auto  name: string @unique  at: datetime?  up: int @references(M${at ? at - 1 : ""}, as: parent) }`,
      ),
    ),
  ],
  "schema: views on views": [
    6,
    compiling((n) => lines(n, (at) => `view V${at} { select id from ${at ? `V${at - 1}` : "M"} }`)),
  ],
  "expression: operators": [49, selecting((n) => list(n, () => "a").join(" + "))],
  "expression: levels": [6, selecting((n) => nested(n, "a", (inner) => `abs(${inner})`))],
  "filter: values in a list": [1000, filtering((n) => ({ id: oneOf(list(n, (id) => id)) }))],
  "filter: separate values": [100, filtering((n) => ({ id: or(...list(n, gt)) }))],
  "filter: levels": [9, filtering((n) => nested(n, { id: 1 }, not))],
  "include: rows": [
    10_000,
    including(
      () => 1,
      (n) => n,
      () => 0,
    ),
  ],
  "include: levels of 100 rows": [
    10,
    including(
      (n) => n,
      (n) => n * 100,
      (id) => Math.max(0, id - 100),
    ),
  ],
  "JSON: objects": [10_000, storing(1, (n) => list(n, row))],
  "JSON: levels": [19, storing(1000, (n) => nested(n, 1, (inner) => ({ inner })))],
  "import: CSV rows": [
    10_000,
    importing((n) => `id,name,price,at\n${lines(n, (id) => Object.values(row(id)))}`),
  ],
  "import: JSON rows": [10_000, importing((n) => lines(n, (id) => JSON.stringify(row(id))))],
  "import: a shuffled chain": [
    1000,
    importing(
      (n) =>
        `id,parentId\n${lines(n, (at) => {
          const id = (at * 7919) % n;
          return [id, id > 0 ? id - 1 : ""];
        })}`,
    ),
  ],
  "import: MB in one cell": [1, importing((n) => `id,name\n1,"${'a""b'.repeat(n << 18)}"`)],
  "editor: MB in a request": [
    3,
    requesting("insert", 1, (n) => ({ values: { id: -1, name: "a".repeat(n << 20) } })),
  ],
  "editor: rows in a page": [100, requesting("page", 20, (size) => ({ size }))],
};

async function measure(name, factor, folder) {
  const { connect } = await import("generated");
  const tables = describeTables(compile([{ path: "schema.dsm", text: SCHEMA }]).schema);
  const [usual, prepare] = JOBS[name];
  let usage;
  for (const size of [usual, usual * factor]) {
    await using db = await connect("memory:");
    const work = await prepare(size, { db, dataset: new Dataset(db, tables), folder });
    const start = process.cpuUsage();
    await work();
    usage = process.cpuUsage(start);
  }
  return { ms: Math.round((usage.user + usage.system) / 1000), mb: peakMegabytes() };
}

/** This file is also the job, which loads neither of these two modules. */
async function report(wanted) {
  const { bundleJob } = await import("./bundle-job.js");
  const { generateProject } = await import("../support/project.js");
  const assets = { "app.js": "", "app.css": "", "icon.svg": "" };
  const { folder, output } = generateProject({ "schema.dsm": SCHEMA, ...assets });
  const job = bundleJob("growth.ts", { folder, output });
  console.log("| job | usual size | CPU ms | at ten times | ratio | peak MB | at ten times |");
  console.log("| --- | --- | --- | --- | --- | --- | --- |");
  for (const [name, [size]] of Object.entries(JOBS).filter(([each]) => each.includes(wanted))) {
    const [usual, large] = ["1", "10"].map((factor) =>
      JSON.parse(execFileSync(process.execPath, [job, name, factor, folder])),
    );
    const ratio = (large.ms / usual.ms).toFixed(1);
    console.log(`| ${[name, size, usual.ms, large.ms, ratio, usual.mb, large.mb].join(" | ")} |`);
  }
}

const [name = "", factor, folder] = process.argv.slice(2);
if (factor === undefined) await report(name);
else {
  const figures = await measure(name, Number(factor), folder);
  // The editor's server would keep the process alive.
  process.stdout.write(JSON.stringify(figures), () => process.exit());
}
