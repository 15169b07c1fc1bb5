// `dsmc init`, an import and a build, with no configuration; and what hot reload leaves open.
import { deepStrictEqual as equal, doesNotMatch, match, ok } from "node:assert/strict";
import { readdirSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { test } from "uvu";
import { start, until } from "../support/command.js";
import { scratchFolder } from "../support/scratch.js";
import { needing, packages, QUIET } from "./support/hosts.js";
import { dsmc, succeed, userProject } from "./support/project.js";

const NEXT = [process.execPath, "node_modules/next/dist/bin/next"];
const VITE = [process.execPath, "node_modules/vite/bin/vite.js"];

const DB = `import { connect } from "./generated";
export const db = await connect(undefined, { migrate: true });
`;

const ADD_ADA = `async function addAda() {
  const ada = { name: "Ada", email: "ada@example.com" };
  const { name } = await db.user.upsert(ada, { on: ["email"] });
  const twice = await db.user.insert(ada).catch((error: unknown) => error);
  return [name, twice instanceof UniqueError, (twice as Error).name];
}`;
const ADDED = ["Ada", true, "UniqueError"];

const programOf = (db) => `import { UniqueError } from "dsmc/runtime";
import { db } from "${db}";
${ADD_ADA}
`;

/** With the settings that create-next-app writes. */
const NEXT_APP = {
  "tsconfig.json": JSON.stringify({
    compilerOptions: {
      target: "ES2017",
      lib: ["dom", "dom.iterable", "esnext"],
      module: "esnext",
      moduleResolution: "bundler",
      jsx: "react-jsx",
      strict: true,
      skipLibCheck: true,
      isolatedModules: true,
      noEmit: true,
    },
    include: ["next-env.d.ts", "**/*.ts", "**/*.tsx"],
    exclude: ["node_modules"],
  }),
  "db.ts": DB,
  "app/layout.tsx": `export default function Layout({ children }: { children: React.ReactNode }) {
    return <html><body>{children}</body></html>;
  }`,
  "app/page.tsx": `import { db } from "../db";
    import Check from "./check";
    export const dynamic = "force-dynamic";
    export default async function Page() {
      return <main>{"users: " + (await db.user.count())}<Check /></main>;
    }`,
  "app/check.tsx": `"use client";
    import { userValidators } from "../generated";
    export default function Check() {
      return <p>{Object.keys(userValidators).join()}</p>;
    }`,
  "app/ada/route.ts": `${programOf("../../db")}
    export const POST = async () => Response.json(await addAda());`,
};

/** Turbopack follows no link out of the repository. */
async function nextApp() {
  const uses = ["next", "react", "react-dom"];
  // An app lacks the optional packages. Empty ones hide those of the repository.
  const empty = '{ "exports": {} }';
  const files = {
    ...NEXT_APP,
    "node_modules/mysql2/package.json": empty,
    "node_modules/@sqlite.org/sqlite-wasm/package.json": empty,
  };
  const without = ["mysql2", "@sqlite.org"];
  const folder = userProject({ uses, without, files, folder: scratchFolder() });
  await dsmc(folder, "init");
  await dsmc(folder, "migrate", "up");
  return folder;
}

async function serving(cwd, [program, ...args], work) {
  const server = start(program, args, { cwd, env: QUIET });
  try {
    const address = () => /http:\/\/127\.0\.0\.1:\d+/.exec(server.output.stdout)?.[0];
    await until(() => address() ?? server.child.exitCode !== null, "the server's address");
    ok(address(), server.output.stderr);
    await work(address(), server);
  } finally {
    server.child.kill();
    await server.done;
  }
}

needing(test, join(packages, "next"))("a Next.js app builds and serves", async () => {
  const folder = await nextApp();
  const { stdout, stderr } = await succeed(folder, [...NEXT, "build"]);
  doesNotMatch(stdout + stderr, /node_modules\/dsmc/);
  await serving(folder, [...NEXT, "start", "-H", "127.0.0.1", "-p", "0"], async (address) => {
    equal(await (await fetch(`${address}/ada`, { method: "POST" })).json(), ADDED);
    match(await (await fetch(address)).text(), /users: 1/);
  });
});

const withVite = needing(test, join(packages, "vite"));

async function viteApp(files) {
  const folder = userProject({ uses: ["vite"], files: { "db.ts": DB, ...files } });
  await dsmc(folder, "init");
  return folder;
}

withVite("Vite builds a page, and a server that runs", async () => {
  const folder = await viteApp({
    "index.html": '<script type="module" src="/main.ts"></script>',
    "main.ts": `${programOf("./db")} console.log(JSON.stringify(await addAda()));`,
  });
  const page = await succeed(folder, [...VITE, "build"]);
  doesNotMatch(page.stdout + page.stderr, /externalized|node:/);
  await succeed(folder, [...VITE, "build", "--ssr", "main.ts", "--minify"]);
  equal(JSON.parse((await succeed(folder, [process.execPath, "dist/main.js"])).stdout), ADDED);
});

/** It holds on to every `db`, so that no handle is closed just by being collected. */
const RELOADS = `
import { createServer } from "vite";
const server = { middlewareMode: true, ws: false, watch: null };
const vite = await createServer({ server, optimizeDeps: { noDiscovery: true }, logLevel: "error" });
const all = [];
for (let count = 0; count < 5; count++) {
  vite.moduleGraph.invalidateAll();
  const { db } = await vite.ssrLoadModule("/db.ts");
  await db.user.insert({ name: "Ada", email: count + "@example.com" });
  all.push(db);
}
console.log(JSON.stringify([new Set(all).size, await all[0].user.count()]));
process.stdin.resume();
`;

withVite("hot reload leaves one connection, and an earlier db still answers", async () => {
  const cwd = await viteApp({ "reloads.js": RELOADS });
  const { child, output, done } = start(process.execPath, ["reloads.js"], { cwd, env: QUIET });
  try {
    await until(() => output.stdout.includes("\n") || child.exitCode !== null, "the reloads");
    equal(output.stdout, "[5,5]\n", output.stderr);
    await until(() => handlesOn("data.db-wal", child.pid) === 1, "one handle");
  } finally {
    child.kill();
    await done;
  }
});

/** SQLite keeps the descriptors of the main file until the last handle closes, but not the log's. */
function handlesOn(name, pid) {
  return readdirSync(`/proc/${pid}/fd`).filter((descriptor) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${descriptor}`).endsWith(name);
    } catch {
      return false;
    }
  }).length;
}

test("a minified bundle with nothing left out runs, as either kind of module", async () => {
  const main = `import { UniqueError } from "dsmc/runtime";
    import { connect } from "./generated/index.js";
    let db;
    ${ADD_ADA}
    connect(undefined, { migrate: true }).then(async (opened) => {
      db = opened;
      console.log(JSON.stringify(await addAda()));
    });`;
  const folder = userProject({ files: { "main.ts": main } });
  await dsmc(folder, "init");
  for (const format of ["esm", "cjs"]) {
    const outfile = join(folder, format === "esm" ? "out/app.mjs" : "out/app.cjs");
    const settings = { bundle: true, minify: true, platform: "node", logLevel: "silent" };
    buildSync({ ...settings, absWorkingDir: folder, entryPoints: ["main.ts"], outfile, format });
    equal(JSON.parse((await succeed(folder, [process.execPath, outfile])).stdout), ADDED);
  }
});

test.run();
