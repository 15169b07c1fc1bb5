// A Worker in Cloudflare's own runtime, with one `db` for all its requests.
import { deepStrictEqual as equal, match, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { test } from "uvu";
import { among, postgres } from "../support/backends.js";
import { start, until } from "../support/command.js";
import { writeFiles } from "../support/scratch.js";
import { needing, packages } from "./support/hosts.js";
import { dsmc, userProject } from "./support/project.js";

const WORKERD = join(packages, "@cloudflare/workerd-linux-64/bin/workerd");

const WORKER = `
import { UniqueError } from "dsmc/runtime";
import { sql } from "kysely";
import { connect } from "./generated/index.js";

let db;
const pid = async () => (await sql\`select pg_backend_pid() as pid\`.execute(db.kysely)).rows[0].pid;

const routes = {
  async add(name) {
    const before = await pid();
    const user = await db.transaction(async () => {
      const user = await db.user.insert({ name, email: name + "@example.com" });
      await db.post.insert({ title: name, authorId: user.id });
      return user;
    });
    await db.user.findById(user.id);
    const { name: read } = await db.user.findById(user.id);
    return { read, pids: [before, await pid()] };
  },
  undo: (name) => db.transaction(async () => {
    await db.user.insert({ name, email: name + "@example.com" });
    await db.user.insert({ name, email: name + "@example.com" });
  }).catch((error) => error instanceof UniqueError),
  async abandon(name) {
    const unit = await db.begin();
    return (await unit.user.insert({ name, email: name + "@example.com" })).name;
  },
  async totals() {
    await db.post.bulkInsert(Array.from({ length: 2000 }, () => ({ title: "x", authorId: 1 })));
    let posts = 0;
    for await (const _ of db.post.query().stream()) posts++;
    return { users: await db.user.count(), posts };
  },
  sqlite: () => connect("sqlite:a.db").catch((error) => error.message),
};

export default {
  async fetch(request) {
    db ??= await connect(undefined, { migrate: true });
    const [, route, name] = new URL(request.url).pathname.split("/");
    return Response.json(await routes[route](name));
  },
};
`;

/** The Worker can reach nothing but this machine's loopback. */
const configOf = (url, date) => `
using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "main", worker = (
      modules = [(name = "worker.js", esModule = embed "out/worker.js")],
      compatibilityDate = "${date}",
      compatibilityFlags = ["nodejs_compat"],
      bindings = [(name = "DATABASE_URL", text = "${url}")],
    )),
    (name = "internet", network = (allow = ["127.0.0.1/32"])),
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
);`;

/** With Wrangler's conditions. As there, CommonJS gets Node's modules through an import. */
function bundle(folder) {
  const nodeModules = {
    name: "node-modules",
    setup(bundler) {
      const filter = new RegExp(`^(node:.*|cloudflare:.*|${builtinModules.join("|")})$`);
      bundler.onResolve({ filter }, ({ path, kind }) => {
        const name = path.includes(":") ? path : `node:${path}`;
        return {
          path: name,
          ...(kind === "require-call" ? { namespace: "n" } : { external: true }),
        };
      });
      bundler.onLoad({ filter: /./, namespace: "n" }, ({ path }) => ({
        contents: `import all from "${path}"; module.exports = all;`,
      }));
    },
  };
  return build({
    absWorkingDir: folder,
    entryPoints: ["worker.js"],
    outdir: "out",
    bundle: true,
    minify: true,
    format: "esm",
    conditions: ["workerd", "worker", "browser"],
    plugins: [nodeModules],
    logLevel: "silent",
  });
}

let built;

async function buildWorker() {
  const folder = userProject({ files: { "wrangler.jsonc": "{}", "worker.js": WORKER } });
  await dsmc(folder, "init");
  match(readFileSync(join(folder, "schema.dsm"), "utf8"), /targets: \[postgres\]/);
  await bundle(folder);
  return folder;
}

for (const date of among([postgres]).length > 0 ? ["2025-09-15", "2026-12-01"] : []) {
  needing(test, WORKERD)(`one db serves every request, as of ${date}`, async () => {
    const folder = await (built ??= buildWorker());
    const url = await postgres.createUrl();
    writeFiles(folder, { "config.capnp": configOf(url, date) });
    const server = start(WORKERD, ["serve", "config.capnp", "--control-fd=1"], { cwd: folder });
    try {
      const port = () => /"port":(\d+)/.exec(server.output.stdout)?.[1];
      await until(() => port() ?? server.child.exitCode !== null, "workerd's port");
      ok(port(), server.output.stderr);
      const ask = async (path) => {
        const response = await fetch(`http://127.0.0.1:${port()}/${path}`);
        equal(response.status, 200, `${path}: ${server.output.stderr}`);
        return response.json();
      };

      const names = Array.from({ length: 8 }, (_, index) => `user${index}`);
      const answers = [await ask("add/first"), await ask("add/second")];
      answers.push(...(await Promise.all(names.map((name) => ask(`add/${name}`)))));
      equal(
        answers.map(({ read }) => read),
        ["first", "second", ...names],
      );
      // A request keeps its connection, and shares it with no other.
      ok(
        answers.every(({ pids }) => pids[0] === pids[1]),
        JSON.stringify(answers),
      );
      equal(new Set(answers.map(({ pids }) => pids[0])).size, answers.length);

      equal(await ask("undo/undone"), true);
      equal(await ask("abandon/left"), "left");
      equal(await ask("totals"), { users: 10, posts: 2010 });
      match(await ask("sqlite"), /A Worker cannot open "sqlite:"/);

      const others = `select from pg_stat_activity where datname = current_database()
        and backend_type = 'client backend' and pid <> pg_backend_pid()`;
      await until(async () => (await postgres.sql(url, others)).length === 0, "no connections");
    } finally {
      server.child.kill("SIGKILL");
      await server.done;
    }
  });
}

test("init chooses PostgreSQL for a Worker", async () => {
  const folder = userProject({ files: { "wrangler.toml": "" } });
  match((await dsmc(folder, "init")).stderr, /Cloudflare Workers[^]*connect\(env\.DATABASE_URL/);
});

test.run();
