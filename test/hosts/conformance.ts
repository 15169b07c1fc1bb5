// Runs the whole conformance suite on other hosts. It takes minutes, so CI runs only their journeys.
//   npx tsx test/hosts/conformance.ts [bun] [deno] [node22] [pglite] [PART-OF-PATH...]
// The runtimes use sqlite:, memory:, json: and assets:, or those that DSM_BACKENDS names; for
// `postgres` or `mysql` there, give a server in DSM_TEST_POSTGRES or DSM_TEST_MYSQL.
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { bundleSuites } from "../support/bundle-suites.js";
import { runSuite } from "../support/run-suite.js";
import { repositoryRoot } from "../support/scratch.js";
import { PGLITE, QUIET, RUNTIMES } from "./support/hosts.js";

const TIMEOUT = 900_000;
const SHARED = { "dsmc/runtime": "./runtime.js", kysely: "./kysely.js" };

/** Each has generated code share the suite's runtime, as typescript-hooks.ts does on Node. */
const HOSTS = {
  bun(folder) {
    const preload = join(folder, "bun-preload.js");
    writeFileSync(
      preload,
      `Bun.plugin({ setup(build) {
        for (const [name, path] of Object.entries(${JSON.stringify(SHARED)}))
          build.module(name, async () => ({ exports: await import(path), loader: "object" }));
      } });`,
    );
    return [...RUNTIMES.bun, "--preload", preload];
  },
  deno(folder) {
    const map = join(folder, "deno-imports.json");
    writeFileSync(map, JSON.stringify({ imports: SHARED }));
    return [...RUNTIMES.deno, "--sloppy-imports", "--import-map", map];
  },
  node22: () => RUNTIMES.node22,
  pglite(folder) {
    const outfile = join(folder, "pglite-preload.js");
    const contents = `import { PGlite } from "@electric-sql/pglite";
      import { pgliteDriver } from "./pglite-driver.js";
      globalThis.newPgliteDriver = async () => pgliteDriver(await PGlite.create());`;
    const stdin = { contents, resolveDir: join(repositoryRoot, "test/hosts") };
    const alias = { "@electric-sql/pglite": PGLITE };
    buildSync({ stdin, outfile, alias, external: [PGLITE], bundle: true, format: "esm" });
    // Optimising its WebAssembly would take longer than the tests.
    return [process.execPath, "--liftoff-only", "--import", outfile];
  },
};

const bareSqlite = {
  name: "bare-sqlite",
  setup(bundler) {
    const path = join(repositoryRoot, "test/hosts/support/bare-sqlite.ts");
    bundler.onResolve({ filter: /^better-sqlite3$/ }, ({ importer }) =>
      importer.startsWith(join(repositoryRoot, "test")) ? { path } : null,
    );
  },
};

process.chdir(repositoryRoot);
const given = process.argv.slice(2);
const hosts = given.filter((word) => word in HOSTS);
const filters = given.filter((word) => !(word in HOSTS));
const files = readdirSync("test/conformance", { recursive: true })
  .map((name) => `test/conformance/${name}`)
  .filter((path) => path.endsWith(".test.ts"))
  .filter((path) => filters.length === 0 || filters.some((filter) => path.includes(filter)));
const bundles = await bundleSuites(files, [bareSqlite]);

let failed = 0;
for (const name of hosts.length > 0 ? hosts : Object.keys(HOSTS)) {
  const host = HOSTS[name](bundles.folder);
  const backends = process.env.DSM_BACKENDS ?? "sqlite,memory,json,assets";
  const env = {
    ...process.env,
    ...QUIET,
    DSM_BACKENDS: name === "pglite" ? name : backends,
    NODE_EXTRA_CA_CERTS: undefined,
    TZ: "America/St_Johns",
  };
  const totals = { passed: 0, failed: 0, skipped: 0 };
  for (const file of files) {
    const result = await runSuite(bundles.pathOf(file), { env, host, timeout: TIMEOUT });
    // uvu prints nothing for a suite that is all about other backends.
    if (result.problem === "has no tests") continue;
    for (const key of Object.keys(totals)) totals[key] += result[key];
    if (!result.problem) console.log(`ok   ${name} ${file} (${result.passed} tests)`);
    else {
      const output = bundles.withSourcePositions(result.output);
      console.log(`FAIL ${name} ${file}: ${result.problem}\n${output}`);
    }
  }
  console.log(
    `${name}: ${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`,
  );
  failed += totals.failed;
}
process.exit(failed > 0 ? 1 : 0);
