import { deepStrictEqual as equal, match } from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { start, until } from "../support/command.js";
import { repositoryRoot, writeFiles } from "../support/scratch.js";

const ADDED = `
seed people { User { name: "Ada", email: "ada@example.com" } }

query namesLike(start: string) { select name from User where name like :start order by name }
`;

const HOOKS = `
import type { MigrationHook } from "dsmc/runtime";

export const after: MigrationHook = (db) =>
  db.insertInto("user").values({ name: "Abe", email: "abe@example.com" }).execute();
`;

const PROGRAM = `
import { gte, UniqueError } from "dsmc/runtime";
import { sql } from "kysely";
import { connect, type Database } from "./generated/index.ts";

// A library's declarations must be able to name these types.
export const queries = (db: Database) => [db.user.query(), db.user.query().select("name").include({ posts: true })] as const;

async function main(): Promise<void> {
  const db = await connect(process.argv[2], { migrate: true, parallel: process.argv[3] === "parallel" });
  await db.seed();
  const lin = await db.user.upsert({ name: "Lin", email: "lin@example.com", score: 7 }, { on: ["email"] });
  const twice = await db.user.insert({ name: "Lin", email: lin.email }).catch((error: unknown) => error);
  const best = await db.user.query().where({ score: gte(5) }).select("name").execute();
  const named = await db.queries.namesLike({ start: "A%" });
  const { rows } = await sql\`select 7 as n\`.execute(db.kysely);
  console.log(JSON.stringify({ best, named, rows, refused: twice instanceof UniqueError }));
  await db.close();
}

void main();
`;

const PRINTED = {
  best: [{ name: "Lin" }],
  named: [{ name: "Abe" }, { name: "Ada" }],
  rows: [{ n: 7 }],
  refused: true,
};

/** What a new user does, in a folder where the package is installed. `node` is the one to run. */
export function journey(folder, node = process.execPath) {
  const command = join(folder, "node_modules/dsmc/dist/bin/dsmc.js");
  const options = { cwd: folder };

  async function run(...args) {
    const { status, stdout, stderr } = await start(node, args, options).done;
    equal(status, 0, `${args.join(" ")}\n${stdout}${stderr}`);
    return stdout;
  }
  const dsmc = (...args) => run(command, ...args);

  async function runProgram(...program) {
    equal(JSON.parse(await run(...program, "sqlite:data.db", "parallel")), PRINTED);
  }

  return {
    run,

    async setUp() {
      await dsmc("init");
      await dsmc("migrate", "up");
      const schema = readFileSync(join(folder, "schema.dsm"), "utf8")
        .replace(/ *importExtension:.*\n/, "")
        .replace("targets:", "importExtension: ts\n  targets:")
        .replace("posts:", "score: int = 0\n  posts:");
      writeFiles(folder, { "schema.dsm": schema + ADDED, "main.ts": PROGRAM });
      await dsmc("format");
      await dsmc("migrate", "new", "add-score");
      const migration = readdirSync(join(folder, "migrations")).sort().at(-1);
      writeFiles(folder, { [`migrations/${migration}/hooks.ts`]: HOOKS });
      await dsmc("compile");
      await dsmc("migrate", "up");
      await dsmc("seed");
      const rows = await dsmc("query", "select score from User where name = 'Ada'", "--json");
      equal(JSON.parse(rows), [{ score: 0 }]);
      match(await dsmc("migrate", "verify"), /matches its 2 migrations/);
    },

    async openEditor() {
      const editor = start(node, [command, "editor", "--no-open"], options);
      try {
        const address = () => /http:\S+/.exec(editor.output.stdout)?.[0];
        await until(() => address() ?? editor.child.exitCode !== null, "the editor's address");
        match(editor.output.stdout, /127\.0\.0\.1/, editor.output.stderr);
        const page = await (await fetch(address())).text();
        const script = /<script[^>]* src="([^"]+)"/.exec(page)[1];
        equal((await fetch(new URL(script, address()))).status, 200);
      } finally {
        editor.child.kill();
        await editor.done;
      }
    },

    runProgram,

    async runCompiled(typescript = "typescript-7", module = "nodenext") {
      const compilerOptions = {
        module,
        target: "es2022",
        strict: true,
        declaration: true,
        skipLibCheck: true,
        rewriteRelativeImportExtensions: true,
        typeRoots: [join(repositoryRoot, "node_modules/@types")],
        types: ["node"],
        outDir: "out",
      };
      writeFiles(folder, {
        "tsconfig.json": JSON.stringify({ compilerOptions, files: ["main.ts"] }),
      });
      await run(join(repositoryRoot, "node_modules", typescript, "bin/tsc"));
      await runProgram("out/main.js");
    },

    /** Everything but the native addon goes in, and the database is made from what it carries. */
    async runBundle(format) {
      const outfile = join(folder, format === "esm" ? "out/app.mjs" : "out/app.cjs");
      const { warnings } = await build({
        absWorkingDir: folder,
        entryPoints: ["main.ts"],
        outfile,
        format,
        bundle: true,
        platform: "node",
        external: ["better-sqlite3", "pg", "mysql2"],
        tsconfigRaw: {},
        logLevel: "silent",
      });
      equal(warnings, []);
      equal(JSON.parse(await run(outfile, `sqlite:${format}.db`)), PRINTED);
    },
  };
}
