// A framework may bundle each route by itself, and have them share one `db` through a global.
import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { test } from "uvu";
import { json } from "../support/backends.js";
import { generateProject } from "../support/project.js";
import { repositoryRoot, writeFiles } from "../support/scratch.js";

const { folder } = generateProject(`
model Team { id: int @id  players: Player[] }
model Player {
  id: int @id
  name: string @unique
  teamId: int? @references(Team)
  query named(name: string): one { select id from Player where name = :name }
}`);

writeFiles(folder, {
  "entry.ts": `export * as runtime from "dsmc/runtime";
    export { sql } from "kysely";
    export { connect } from "./generated/index.js";`,
});

async function minifiedCopy(name) {
  const outfile = join(folder, `${name}.mjs`);
  await build({
    entryPoints: [join(folder, "entry.ts")],
    outfile,
    bundle: true,
    minify: true,
    format: "esm",
    platform: "node",
    alias: { "dsmc/runtime": join(repositoryRoot, "runtime/index.ts") },
    external: ["better-sqlite3", "pg", "mysql2"],
  });
  return import(pathToFileURL(outfile).href);
}

const [one, other] = await Promise.all(["one", "other"].map(minifiedCopy));

const failureOf = (promise) =>
  promise.then(
    () => undefined,
    (error) => error,
  );

test("each error has its name, and is of its own class in every copy, and of no other", () => {
  const { DataError, ...rest } = other.runtime;
  const names = Object.keys(rest).filter((name) => name.endsWith("Error"));
  ok(names.includes("UniqueError"));
  for (const name of names) {
    const error = new one.runtime[name]("No.");
    equal([error.name, String(error)], [name, `${name}: No.`]);
    equal(
      names.filter((each) => error instanceof other.runtime[each]),
      [name],
    );
    ok(error instanceof DataError && error instanceof Error);
  }
  const strangers = [
    null,
    undefined,
    "unique",
    new Error(),
    { name: "UniqueError", code: "unique" },
  ];
  equal(
    strangers.filter((value) => value instanceof DataError),
    [],
  );
});

test("an application's subclass is narrower than its parent", () => {
  class Taken extends one.runtime.UniqueError {}
  const [own, plain] = [new Taken("No."), new one.runtime.UniqueError("No.")];
  equal(
    [own instanceof Taken, plain instanceof Taken, null instanceof Taken],
    [true, false, false],
  );
  ok(own instanceof other.runtime.UniqueError);
  equal(own.name, "Taken");
});

test("a db takes the operators, expressions and errors of another copy", async () => {
  const { gt, or, some, startsWith, SerializationError, UniqueError } = other.runtime;
  await using db = await one.connect("memory:");
  await db.team.insert({ id: 1 });
  await db.player.insertMany([
    { id: 1, name: "ann", teamId: 1 },
    { id: 2, name: "bob" },
  ]);
  const count = (filter) => db.player.query().where(filter).count();
  equal(await count(one.runtime.not(or({ id: gt(5) }, { name: startsWith("a") }))), 1);
  equal(await count(other.sql`id = ${2}`), 1);
  equal(
    await db.team
      .query()
      .where({ players: some({ id: gt(0) }) })
      .count(),
    1,
  );
  equal((await other.sql`select 7 as n`.execute(db.kysely)).rows, [{ n: 7 }]);
  equal(await db.player.named({ name: "bob" }), { id: 2 });
  ok((await failureOf(db.player.insert({ id: 3, name: "ann" }))) instanceof UniqueError);

  let runs = 0;
  const conflictsOnce = () => {
    if (++runs === 1) throw new SerializationError("Again.");
  };
  await db.transaction(conflictsOnce, { retries: 1 });
  equal(runs, 2);
});

test("two copies that open one folder see each other's writes", async () => {
  const url = await json.createUrl();
  await using first = await one.connect(url, { recreate: true, ...json.options });
  await using second = await other.connect(url, { recreate: true, ...json.options });
  await first.team.insert({ id: 1 });
  await second.team.insert({ id: 2 });
  equal([await first.team.count(), await second.team.count()], [2, 2]);
});

test.run();
