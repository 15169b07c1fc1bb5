import { mkdirSync, writeFileSync } from "node:fs";
import { join, posix, resolve } from "node:path";
import { compile } from "../../compile.js";
import { formatSchema } from "../../ide/format.js";
import { migrationFiles } from "../../migration-planner/index.js";
import { schemaFilesOf } from "../../project/discover.js";
import { nodeHost } from "../../project/node-host.js";
import { readRecordedMigrations } from "../../project/recorded.js";
import { Failure } from "../failure.js";
import { readHostProject, type HostProject } from "../host-project.js";
import { requirePlannedProject } from "../load-project.js";
import { recordMigration } from "../migrate/record.js";
import { compareOutput, readOutput } from "../output/compare-output.js";
import { updateOutput } from "../output/index.js";
import { displayPath, note, print } from "../terminal.js";

const MODELS = `
/// Someone who writes posts.
model User {
  id:    int @id @auto
  name:  string
  email: string @unique @email
  posts: Post[]
}

model Post {
  id:        int @id @auto
  title:     string(200)
  body:      string?
  published: bool = false
  createdAt: datetime = now()
  authorId:  int @references(User, onDelete: cascade)
}
`;

const USES: Readonly<Record<NonNullable<HostProject["framework"]>, string>> = {
  "Next.js": "It is set up for Next.js. Use it from server code",
  Deno: "It is set up for Deno. Use it",
  "Cloudflare Workers":
    "It is set up for Cloudflare Workers, which need the flag nodejs_compat. Use it inside a request",
  Vite: "Use it on a server or, after `npm install @sqlite.org/sqlite-wasm`, in a page",
};

function outputOf({ sourceFolder = "" }: HostProject): string {
  return posix.join(sourceFolder, "generated");
}

function starterFor(host: HostProject): string {
  const { framework, importExtension, sourceFolder } = host;
  const settings = [
    ...(framework === "Cloudflare Workers"
      ? ["targets: [postgres]", 'url: env("DATABASE_URL")']
      : ["targets: [sqlite, postgres]", 'url: env("DATABASE_URL", "sqlite:data.db")']),
    ...(sourceFolder ? [`output: "${outputOf(host)}"`] : []),
    ...(importExtension ? [`importExtension: ${importExtension}`] : []),
  ];
  return `database App {\n  ${settings.join("\n  ")}\n}\n${MODELS}`;
}

function nextSteps(host: HostProject): string {
  const { framework, importExtension = "js" } = host;
  const index = importExtension === "none" ? "" : `/index.${importExtension}`;
  const url = framework === "Cloudflare Workers" ? "env.DATABASE_URL" : '"sqlite:data.db"';
  return `
${framework ? USES[framework] : 'Use it from an ES module ("type": "module" in package.json)'}:

  import { connect } from "./${outputOf(host)}${index}";

  const db = await connect(${url}, { migrate: true });
  console.log(await db.user.insert({ name: "Ada", email: "ada@example.com" }));
  await db.close();

Other commands need the database: \`dsmc migrate up\` makes it.
After editing schema.dsm, run \`dsmc migrate new NAME\`.`;
}

export async function run(folder = "."): Promise<void> {
  const root = resolve(folder);
  const path = join(root, "schema.dsm");
  const host = readHostProject(root);
  const starter = starterFor(host);
  refuseToOverwrite(root, { path, text: starter }, join(root, outputOf(host)));

  const text = await formatSchema({ path, text: starter }, { readSettings: true });
  mkdirSync(root, { recursive: true });
  writeFileSync(path, text, { flag: "wx" });
  print(`Wrote ${displayPath(path)}`);
  const project = requirePlannedProject(path);
  print(`Recorded ${displayPath(recordMigration(project, "init", migrationFiles(project.plan)))}`);
  await updateOutput(requirePlannedProject(path));
  note(nextSteps(host));
}

function refuseToOverwrite(
  root: string,
  starter: { path: string; text: string },
  output: string,
): void {
  const [schema] = schemaFilesOf(nodeHost, root);
  const [migration] = readRecordedMigrations(nodeHost, join(root, "migrations")).migrations;
  const existing = schema ?? migration?.folder;
  if (existing !== undefined) {
    throw new Failure(
      `There is a project here already: ${displayPath(existing)}. Nothing was written.`,
    );
  }
  compareOutput(output, compile([starter]).files, readOutput(output));
}
