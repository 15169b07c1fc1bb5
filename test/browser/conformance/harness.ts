// Runs suites of test/conformance/ in Chromium, on `sqlite:` and `memory:`.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join, relative, resolve } from "node:path";
import { build } from "esbuild";
import { inPlaceOfNode, KEEP_NODE_ENV } from "../../../compiler/build/web.js";
import { openPage } from "../../support/browser.js";
import { fixtureFiles, generateProject } from "../../support/project.js";
import { repositoryRoot, scratchFolder } from "../../support/scratch.js";
import { serve } from "../serve.js";
import { reasonToLeaveOut } from "./left-out.js";

const TEST_TIMEOUT = 240_000;
const here = join(repositoryRoot, "test/browser/conformance");

const STAND_INS = [
  [/^node:assert/, "assert.ts"],
  [/^uvu$/, "uvu.ts"],
  [/^better-sqlite3$/, "original.ts"],
  [
    /^node:(timers\/promises|path|fs|events|stream|util)$|^test\/support\/(project|backends|command|compiler)\.js$|describe-tables|transfer\/(formats|dataset)/,
    "support.ts",
  ],
];
const RUNS_ANYWHERE =
  /^(runtime|test\/(browser|conformance))\/|^test\/support\/(conformance|live|arbitraries|chinook|paging)\.js$|^(kysely|fast-check|rxjs)$/;

/** Does as the error says where there is no async context: the callback's `db` becomes its `tx`. */
const usingTx = (source) =>
  source.replace(/\b(\w+)(\s*\.transaction\(\s*(?:async )?)\(\) =>/g, "$1$2($1) =>");

/** Any other module is one whose members throw when they are called. */
const forPages = {
  name: "for-pages",
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ path, importer, resolveDir }) => {
      if (!importer.startsWith(join(repositoryRoot, "test"))) return null;
      const name = /^[./]/.test(path) ? relative(repositoryRoot, resolve(resolveDir, path)) : path;
      if (RUNS_ANYWHERE.test(name)) return null;
      return { path: name, namespace: "stand-in" };
    });
    bundler.onLoad({ filter: /./, namespace: "stand-in" }, ({ path }) => {
      const file = STAND_INS.find(([pattern]) => pattern.test(path))?.[1];
      if (file === "original.ts") {
        return { contents: `export { default } from "./${file}";`, resolveDir: here };
      }
      const contents = `const known = ${file ? `require("./${file}")` : "{}"};
        module.exports = Object.create(new Proxy({}, { get: (_, name) =>
          known[name] ?? function () { throw new Error(\`A page has no \${name} of ${path}.\`); } }));`;
      return { contents, resolveDir: here };
    });
    bundler.onLoad({ filter: /test\/(conformance|support)\// }, ({ path }) => ({
      contents: `import { Buffer } from "${here}/globals.ts";${usingTx(readFileSync(path, "utf8"))}`,
      loader: "ts",
    }));
  },
};

function page() {
  const env = { DSM_CORPUS: process.env.DSM_CORPUS && "/corpus" };
  return `<!doctype html><link rel="icon" href="data:,"><script>process = ${JSON.stringify({ env })}</script>
    <script type="importmap">{ "imports": { "dsmc/runtime": "/runtime.js" } }</script>`;
}

async function serveSuites(files) {
  const folder = scratchFolder({ "index.html": page() });
  const common = { bundle: true, format: "esm", target: "es2023", logLevel: "error" };
  await build({
    ...common,
    absWorkingDir: repositoryRoot,
    entryPoints: [...files, { in: "runtime/index.ts", out: "runtime" }],
    entryNames: "[name]",
    outdir: folder,
    splitting: true,
    define: KEEP_NODE_ENV,
    logOverride: { "import-is-undefined": "silent" },
    plugins: [inPlaceOfNode("runtime/web.ts"), forPages],
  });
  const projects = new Map();
  async function bundleProject(schema) {
    const key = JSON.stringify(schema);
    if (projects.has(key)) return projects.get(key);
    const { output } = generateProject(schema);
    const entryPoints = [join(output, "index.ts")];
    const options = { ...common, entryPoints, external: ["dsmc/runtime"], write: false };
    const path = `/generated-${basename(join(output, ".."))}.js`;
    writeFileSync(join(folder, path), (await build(options)).outputFiles[0].contents);
    projects.set(key, path);
    return path;
  }
  const wasm = "@sqlite.org/sqlite-wasm/sqlite3.wasm";
  return serve(folder, {
    "/fixture": (name) => JSON.stringify(fixtureFiles(name)),
    "/project": bundleProject,
    [`/${wasm}`]: createRequire(import.meta.url).resolve(wasm),
    ...(process.env.DSM_CORPUS && { "/corpus": process.env.DSM_CORPUS }),
  });
}

/** Yields `{ file, name, outcome, leftOut }` for each test. An outcome is that of uvu.ts. */
export async function* runInBrowser(browser, files) {
  const server = await serveSuites(files);
  try {
    for (const file of files) {
      const tab = await openPage(browser);
      try {
        await tab.goto(server.url);
        await tab.evaluate(`import("/${basename(file, ".ts")}.js").then(() => suite.before())`);
        for (const [index, name] of (await tab.evaluate("suite.names()")).entries()) {
          const limit = `new Promise((end) => setTimeout(end, ${TEST_TIMEOUT}, "It never ended."))`;
          const running = `Promise.race([suite.run(${index}), ${limit}])`;
          const outcome = reasonToLeaveOut(name) ? "skipped" : await tab.evaluate(running);
          const leftOut = reasonToLeaveOut(name, outcome);
          yield { file, name, leftOut, outcome: tab.faults.splice(0)[0] ?? outcome };
        }
        await tab.evaluate("suite.after()");
      } catch (error) {
        yield { file, name: "(the suite)", outcome: error.message };
      } finally {
        await tab.close();
      }
    }
  } finally {
    server.close();
  }
}
