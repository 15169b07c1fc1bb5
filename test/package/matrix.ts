// The new user's journey with real installs, after `npm run build`:
// `npx tsx test/package/matrix.ts [Node's major versions]`. It needs the npm registry, and a C++
// compiler where better-sqlite3 has no prebuilt binary to fetch.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { repositoryRoot, scratchFolder, writeFiles } from "../support/scratch.js";
import { journey } from "./journey.js";
import { pack } from "./pack.js";

const [tarball, git] = [pack(), `git+${pathToFileURL(repositoryRoot)}`];
const CASES = [
  { major: "20", kysely: "0.28", source: git },
  { major: "22", kysely: "0.29", source: tarball },
  { major: "24", kysely: "0.29", source: tarball },
];

/** Node from the registry. Its package holds the headers, so node-gyp need not fetch them. */
function installNode(major) {
  const name = `node-${process.platform}-${process.arch}`;
  const folder = scratchFolder({ "package.json": "{}" });
  execFileSync("npm", ["install", `${name}@${major}`], { cwd: folder });
  return join(folder, "node_modules", name);
}

const chosen = process.argv.slice(2);
for (const { major, kysely, source } of CASES) {
  if (chosen.length > 0 && !chosen.includes(major)) continue;
  const home = installNode(major);
  const node = join(home, "bin/node");
  const folder = mkdtempSync(join(tmpdir(), "dsmc-"));
  const env = {
    ...process.env,
    PATH: dirname(node) + delimiter + process.env.PATH,
    npm_config_nodedir: home,
  };
  const user = journey(folder, node);
  try {
    writeFiles(folder, { "package.json": '{ "type": "module" }' });
    execFileSync("npm", ["install", source, `kysely@${kysely}`], { cwd: folder, env });
    await user.setUp();
    await user.openEditor();
    await user.runCompiled();
    await user.runBundle("esm");
    await user.runBundle("cjs");
    if (major !== "20") await user.runProgram("main.ts");
    writeFiles(folder, { "package.json": '{ "type": "commonjs" }' });
    await user.runCompiled();
    console.log(`ok: Node ${major}, Kysely ${kysely}, from ${source === git ? "git" : "npm pack"}`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
