// How fast the language server answers in a project of 200 models, and whether its memory grows.
// Run with `npx tsx test/bench/language-server.ts [edits] [files]`. On a busy Linux machine,
// `DSM_CLOCK=cpu` counts the time that the server's main thread runs, instead of the time that passes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { until } from "../support/command.js";
import { firstMigration } from "../support/ide.js";
import { startServer } from "../support/language-client.js";
import { scratchFolder } from "../support/scratch.js";

const MODELS = 200;
const EDITS = Number(process.argv[2] ?? 5000);
const TYPED = "note: string? @unique";

function model(index) {
  const parent = `Model${Math.max(index - 1, 0)}`;
  const query = `
  query busiest(least: int) {
    select m.name, p.name as parentName
    from Model${index} m
    left join ${parent} p on p.id = m.parentId
    where m.score >= :least
    order by m.score desc
  }
`;
  return `/// The model numbered ${index}.
model Model${index} {
  id:        int        @id @auto
  name:      string(80) @unique
  email:     string?    @email
  score:     int = 0    @check(score >= 0)
  price:     decimal(10, 2)
  status:    Status = draft
  tags:      string[] = []
  createdAt: datetime = now()
  active:    bool = true
  parentId:  int?       @references(${parent}, onDelete: setNull)
  /*${index}*/
  @@index([score desc, name])
${index % 5 === 0 ? query : ""}}
`;
}

function project(fileCount) {
  const files = { "database.dsm": "database Bench {}\nenum Status { draft, live }\n" };
  for (let index = 0; index < MODELS; index++) {
    const name = `models${index % fileCount}.dsm`;
    files[name] = `${files[name] ?? ""}${model(index)}\n`;
  }
  return files;
}

function spread(times) {
  const sorted = times.toSorted((a, b) => a - b);
  const at = (share) => sorted[Math.floor((sorted.length - 1) * share)].toFixed(1);
  return `median ${at(0.5)} ms, 95th percentile ${at(0.95)} ms`;
}

// Loaded into the server, so that it reports its live heap when signalled.
const probe = (file) =>
  `data:text/javascript,${encodeURIComponent(`
  import { writeFileSync } from "node:fs";
  process.on("SIGUSR2", () => {
    gc();
    writeFileSync(${JSON.stringify(file)}, String(process.memoryUsage().heapUsed));
  });`)}`;

async function measure(fileCount) {
  const files = project(fileCount);
  const folder = scratchFolder({ ...files, ...firstMigration(files), heap: "" });
  const heapFile = join(folder, "heap");
  const nodeArguments = ["--expose-gc", "--import", probe(heapFile)];
  const client = await startServer(folder, { nodeArguments });
  const name = "models0.dsm";
  await client.open(name, files[name]);
  await client.diagnostics(name);

  const now = () =>
    process.env.DSM_CLOCK === "cpu"
      ? Number.parseInt(readFileSync(`/proc/${client.child.pid}/schedstat`, "utf8")) / 1e6
      : performance.now();

  async function heap() {
    const before = readFileSync(heapFile, "utf8");
    client.child.kill("SIGUSR2");
    await until(() => ![before, ""].includes(readFileSync(heapFile, "utf8")), "the heap's size");
    return `${(Number(readFileSync(heapFile, "utf8")) / 2 ** 20).toFixed(1)} MB`;
  }

  // A field is typed letter by letter and deleted again. Every third keystroke asks for completion.
  const times = { diagnostics: [], completion: [], whole: [] };
  const heaps = [];
  let typed = "";
  for (let edit = 1; edit <= EDITS; edit++) {
    const next = TYPED.slice(0, edit % (TYPED.length + 1));
    const published = new Promise((resolve) => {
      client.onPublish = ({ version }) => version === edit + 1 && resolve();
    });
    const started = now();
    void client.replace(name, `/*100*/${typed}`, `/*100*/${next}`);
    if (edit % 3 === 0) {
      await client.request("textDocument/completion", client.at(name, `/*100*/${next}‸`));
      times.completion.push(now() - started);
    }
    await published;
    if (edit % 3 !== 0) times.diagnostics.push(now() - started);
    if (edit % 50 === 0) {
      // Asking for the outline forces the whole check that a pause in typing would bring.
      const paused = now();
      await client.request("textDocument/documentSymbol", client.at(name, "‸"));
      times.whole.push(now() - paused);
    }
    if (edit % Math.ceil(EDITS / 5) === 0) heaps.push(await heap());
    typed = next;
  }
  await client.stop();
  console.log(`${MODELS} models in ${fileCount} file${fileCount > 1 ? "s" : ""}, ${EDITS} edits`);
  console.log(`  edit to diagnostics: ${spread(times.diagnostics)}`);
  console.log(`  edit to completion:  ${spread(times.completion)}`);
  console.log(`  whole check:         ${spread(times.whole)}`);
  console.log(`  live heap after each fifth: ${heaps.join(", ")}`);
}

void measure(Number(process.argv[3] ?? 20));
