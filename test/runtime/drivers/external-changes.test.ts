import { deepStrictEqual as equal } from "node:assert/strict";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { buildSync } from "esbuild";
import { test } from "uvu";
import { backends } from "../../support/backends.js";
import { start, until } from "../../support/command.js";
import { generateProject } from "../../support/project.js";
import { repositoryRoot } from "../../support/scratch.js";
import { SCHEMA } from "./support.js";

// Neither side closes its database.
const PROGRAM = `
import { connect } from "./generated/index.js";
const [url, role] = process.argv.slice(2);
const db = await connect(url, { recreate: true, externalChanges: true });
if (role === "writer") await db.note.insert({});
else {
  const stop = db.observe(() => db.note.count()).subscribe((count) => {
    console.log(count);
    if (count > 0) stop();
  });
}`;

const { folder } = generateProject(SCHEMA);
const program = join(folder, "program.js");
buildSync({
  stdin: { contents: PROGRAM, resolveDir: folder },
  alias: { "dsmc/runtime": join(repositoryRoot, "runtime/index.ts") },
  outfile: program,
  bundle: true,
  packages: "external",
  format: "esm",
  platform: "node",
});

for (const backend of backends) {
  test(`${backend.name}: a process lives for as long as it watches another's commits`, async () => {
    const url = await backend.createUrl();
    const watcher = start(process.execPath, [program, url, "watcher"]);
    try {
      await until(() => watcher.output.stdout !== "", "the first value");
      await sleep(100);
      const writer = await start(process.execPath, [program, url, "writer"]).done;
      equal(writer, { status: 0, stdout: "", stderr: "" });
      await until(() => watcher.child.exitCode !== null, "the watcher to end");
      const { status, stdout } = await watcher.done;
      equal([status, stdout.at(0), stdout.at(-2)], [0, "0", "1"]);
    } finally {
      watcher.child.kill();
    }
  });
}

test.run();
