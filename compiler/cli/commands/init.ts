import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { compile } from "../../compile.js";
import { formatSchema } from "../../ide/format.js";
import { migrationFiles } from "../../migration-planner/index.js";
import { schemaFilesOf } from "../../project/discover.js";
import { nodeHost } from "../../project/node-host.js";
import { readRecordedMigrations } from "../../project/recorded.js";
import { Failure } from "../failure.js";
import { requirePlannedProject } from "../load-project.js";
import { recordMigration } from "../migrate/record.js";
import { compareOutput, readOutput } from "../output/compare-output.js";
import { updateOutput } from "../output/index.js";
import { displayPath, note, print } from "../terminal.js";

const STARTER = `database App {
  targets: [sqlite, postgres]
  url: env("DATABASE_URL", "sqlite:data.db")
}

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

const NEXT_STEPS = `
Use it from an ES module ("type": "module" in package.json):

  import { connect } from "./generated/index.js";

  const db = await connect("sqlite:data.db", { migrate: true });
  console.log(await db.user.insert({ name: "Ada", email: "ada@example.com" }));
  await db.close();

Other commands need the database: \`dsmc migrate up\` makes it.
After editing schema.dsm, run \`dsmc migrate new NAME\`.`;

export async function run(folder = "."): Promise<void> {
  const root = resolve(folder);
  const path = join(root, "schema.dsm");
  refuseToOverwrite(root, path);

  const text = await formatSchema({ path, text: STARTER }, { readSettings: true });
  mkdirSync(root, { recursive: true });
  writeFileSync(path, text, { flag: "wx" });
  print(`Wrote ${displayPath(path)}`);
  const project = requirePlannedProject(path);
  print(`Recorded ${displayPath(recordMigration(project, "init", migrationFiles(project.plan)))}`);
  await updateOutput(requirePlannedProject(path));
  note(NEXT_STEPS);
}

function refuseToOverwrite(root: string, path: string): void {
  const [schema] = schemaFilesOf(nodeHost, root);
  const [migration] = readRecordedMigrations(nodeHost, join(root, "migrations")).migrations;
  const existing = schema ?? migration?.folder;
  if (existing !== undefined) {
    throw new Failure(
      `There is a project here already: ${displayPath(existing)}. Nothing was written.`,
    );
  }
  const output = join(root, "generated");
  compareOutput(output, compile([{ path, text: STARTER }]).files, readOutput(output));
}
