import { deepStrictEqual as equal } from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { sql } from "kysely";
import { MANIFEST } from "../../runtime/drivers/files/names.js";
import { between, every, gt, none, oneOf, or, some } from "../../runtime/index.js";
import { json, mysql, postgres, sqlite } from "../support/backends.js";
import { encryption, gate } from "../support/conformance.js";
import { buildProject } from "../support/project.js";
import { followAdvice } from "./support.js";

const project = await buildProject(`
database D { targets: [sqlite, postgres, mysql]  url: env("ADVICE_URL") }
store side { url: "memory:" }
model Team { id: int @id  players: Player[]  badges: Badge[] }
model Player {
  id: int @id
  name: string = ""
  teamId: int? @references(Team)
  revision: int @version
  @@softDelete
}
model Badge { id: int @id  teamId: int @references(Team)  @@store(side) }
model Memo { id: int @id  text: string?  updatedBy: string  @@audit(by: true) }
model Vault { id: int @id  pin: string @encrypted }
query teamsByName(): map(name, teamId) { select name, teamId from Player }
query allTeamsByName(): group(name, teamId) { select name, teamId from Player order by id }`);

const connect = (t, options, url = t.url) =>
  project.generated.connect(url, { recreate: true, encryption, ...t.backend.options, ...options });

async function filled(t, options) {
  const db = await connect(t, options);
  await db.team.insertMany([{ id: 1 }, { id: 2 }]);
  await db.player.insertMany([1, 2].map((id) => ({ id, teamId: 1 })));
  return db;
}

/** A call that is refused, the call that the message asks for, and its result. */
const calling = (advice, wrong, right, expected, { on, ...options } = {}) => [
  advice,
  async (t) => {
    await using db = await filled(t, options);
    await t.refused(() => wrong(db));
    equal(await right(db), expected);
  },
  on,
];

/** The same for `connect`: each function makes the options and the URL from the case's URL. */
const connecting = (advice, wrong, right, on) => [
  advice,
  async (t) => {
    await (await connect(t)).close();
    await t.refused(() => connect(t, ...wrong(t.url)));
    await using db = await connect(t, ...right(t.url));
    equal(await db.team.count(), 0);
  },
  on,
];

/** A file of players that is refused, and its corrected form. */
const editing = (advice, wrong, right) => [
  advice,
  async (t) => {
    await (await connect(t)).close();
    const write = (row) => writeFileSync(join(t.url.slice("json:".length), "player.json"), row);
    write(wrong);
    await t.refused(() => connect(t));
    write(right);
    await using db = await connect(t);
    equal(await db.player.count(), 1);
  },
  [json],
];

const players = (db, filter) => db.player.query().where(filter);
const teams = (db, filter) => db.team.query().where(filter).count();
const raw = (db, text) => sql.raw(text).execute(db.kysely);
const named = (text) => `[{ "id": 1, "revision": 1, "name": ${text} }]`;
const MEMO = { id: 1, updatedBy: "bob" };
const editMemo = async (db) => (await db.memo.update(1, { text: "new" })).updatedBy;
const MANY = Array.from({ length: 33_000 }, (_, id) => id);
const ALL = [sqlite, postgres, mysql];
const SERVERS = [postgres, mysql];

async function besideUnit(db, work) {
  await using unit = await db.begin();
  return await work(unit);
}

followAdvice([
  // Reading.
  calling(
    /Put a filter in query\(\).where\(\)/,
    (db) => db.player.count({ id: 1 }),
    (db) => players(db, { id: 1 }).count(),
    1,
  ),
  calling(
    /write gt\(1\), not \{ gt: 1 \}/,
    (db) => players(db, { id: { gt: 1 } }).count(),
    (db) => players(db, { id: gt(1) }).count(),
    1,
  ),
  calling(
    /use some\(\), every\(\) or none\(\)/,
    (db) => teams(db, { players: { id: 1 } }),
    (db) => Promise.all([some, every, none].map((how) => teams(db, { players: how({ id: 1 }) }))),
    [1, 1, 1],
  ),
  calling(
    /Put lists in oneOf\(\)/,
    (db) => players(db, or(...MANY.map((id) => ({ id: between(id, id) })))).count(),
    (db) => players(db, { id: oneOf(MANY) }).count(),
    2,
  ),
  calling(
    /A repository's oneOf and bulkInsert take any number/,
    (db) => db.kysely.selectFrom("team").select("id").where("id", "in", MANY).execute(),
    (db) => teams(db, { id: oneOf(MANY) }),
    2,
  ),
  calling(
    /Find the keys with one query, and give them to the other with oneOf/,
    (db) => teams(db, { badges: some() }),
    async (db) => {
      await db.badge.insert({ id: 1, teamId: 2 });
      return teams(db, { id: oneOf((await db.badge.findAll()).map(({ teamId }) => teamId)) });
    },
    1,
  ),
  calling(
    /Use group\(...\) to keep both/,
    (db) => db.queries.teamsByName(),
    (db) => db.queries.allTeamsByName(),
    new Map([["", [1, 1]]]),
  ),
  [
    /declare it as bigint/,
    async (t) => {
      await t.migrate("model Sum { id: int @id  n: long }");
      await t.sql("insert into sum values (1, 9007199254740993)");
      await using before = await t.connect();
      await t.refused(() => before.sum.findAll());
      t.schema("model Sum { id: int @id  n: bigint }");
      await t.run("compile");
      await using db = await t.connect();
      equal((await db.sum.findById(1)).n, 2n ** 53n + 1n);
    },
    ALL,
  ],

  // Writing.
  calling(
    /Add a filter, or call updateAll\(\) or deleteAll\(\)/,
    (db) => db.player.query().update({ name: "x" }),
    async (db) => [
      await db.player.query().updateAll({ name: "x" }),
      await db.player.query().deleteAll(),
    ],
    [2, 2],
  ),
  calling(
    /To remove them for good, call hardDelete\(\)/,
    async (db) =>
      (await db.player.delete(1)) && db.player.query().onlyDeleted().where({ id: 1 }).delete(),
    (db) => db.player.query().onlyDeleted().where({ id: 1 }).hardDelete(),
    1,
  ),
  calling(
    /put it in the filter and not in the patch/,
    (db) => players(db, { id: 1 }).update({ name: "x", revision: 1 }),
    (db) => players(db, { id: 1, revision: 1 }).update({ name: "x" }),
    1,
  ),
  calling(
    /Read it again/,
    (db) => db.player.update(1, { name: "x", revision: 7 }),
    async (db) => (await db.player.update(1, { ...(await db.player.findById(1)), name: "x" })).name,
    "x",
  ),
  calling(
    /use db.withActor\(\)/,
    async (db) => (await db.memo.insert(MEMO)) && editMemo(db),
    (db) => db.withActor("ann", () => editMemo(db)),
    "ann",
  ),
  [
    /or connect's `actor`/,
    async (t) => {
      await using nobody = await connect(t);
      await nobody.memo.insert(MEMO);
      await t.refused(() => editMemo(nobody));
      await using db = await connect(t, { actor: () => "ann" });
      equal(await editMemo(db), "ann");
    },
  ],

  // Transactions.
  calling(
    /retries needs a callback to run again: use db.transaction/,
    (db) => db.begin({ retries: 1 }),
    (db) => db.transaction(() => db.team.count(), { retries: 1 }),
    2,
  ),
  calling(
    /Set isolation on the outermost transaction/,
    (db) => db.transaction(() => db.transaction(() => {}, { isolation: "serializable" })),
    (db) =>
      db.transaction(() => db.transaction(() => db.team.count(), { isolation: "serializable" }), {
        isolation: "serializable",
      }),
    2,
  ),
  calling(
    /Use db.transaction\(\) or db.begin\(\)/,
    (db) => raw(db, "begin"),
    (db) => besideUnit(db, (unit) => unit.team.count()),
    2,
    { on: [...ALL, json] },
  ),
  calling(
    /Use db.transaction\(\), which nests, and throw to roll it back/,
    (db) => db.transaction(() => raw(db, "rollback")),
    (db) =>
      db.transaction(async () => {
        const undone = () => db.team.delete(2).then(() => Promise.reject(new Error("No.")));
        await db.transaction(undone).catch(() => {});
        return db.team.count();
      }),
    2,
  ),
  calling(
    /Run such a statement outside any transaction/,
    (db) => db.transaction(() => raw(db, "create table one (n int)")),
    async (db) => (await raw(db, "create table two (n int)")).rows,
    [],
    { on: [mysql] },
  ),
  calling(
    /Use a transaction for each/,
    (db) =>
      db.transaction(
        async () => (await db.team.insert({ id: 3 })) && db.badge.insert({ id: 1, teamId: 1 }),
      ),
    async (db) => {
      await db.transaction(() => db.team.insert({ id: 3 }));
      return db.transaction(() => db.badge.insert({ id: 1, teamId: 3 }));
    },
    { id: 1, teamId: 3 },
  ),
  calling(
    /after the transaction, not inside it/,
    (db) => db.transaction(() => db.flush()),
    (db) => db.transaction(() => {}).then(() => db.flush()),
    undefined,
  ),
  calling(
    /make calls on the unit of work and not on db/,
    (db) => besideUnit(db, () => db.team.insert({ id: 3 })),
    (db) => besideUnit(db, (unit) => unit.team.insert({ id: 3 })),
    { id: 3 },
    { lockTimeout: 50 },
  ),
  calling(
    /Finish an inner unit of work before you use the one around it again/,
    (db) => besideUnit(db, (outer) => besideUnit(outer, () => outer.team.count())),
    (db) =>
      besideUnit(db, (outer) =>
        besideUnit(outer, (inner) => inner.commit()).then(() => outer.team.count()),
      ),
    2,
    { lockTimeout: 50 },
  ),
  [
    /start work that should outlive it with db.outsideTransaction/,
    async (t) => {
      await using db = await filled(t);
      async function afterRollback(start) {
        const over = gate();
        let late;
        const work = () => {
          late = start(() => over.then(() => db.team.count()));
          throw new Error("No.");
        };
        await db.transaction(work).catch(over.open);
        return late;
      }
      await t.refused(() => afterRollback((work) => work()));
      equal(await afterRollback((work) => db.outsideTransaction(work)), 2);
    },
  ],
  [
    /End them sooner, or raise poolSize/,
    async (t) => {
      await (await filled(t)).close();
      const count = async (options) => {
        await using db = await connect(t, options);
        return await besideUnit(db, () => db.team.count());
      };
      await t.refused(() => count({ poolSize: 1, lockTimeout: 200 }));
      equal(await count({ poolSize: 2 }), 2);
    },
    SERVERS,
  ],

  // Connecting.
  [
    /Set the environment variable ADVICE_URL, or give connect\(\) a URL/,
    async (t) => {
      const byDefault = () => project.generated.connect(undefined, { recreate: true, encryption });
      await t.refused(byDefault);
      process.env.ADVICE_URL = t.url;
      await (await byDefault()).close();
    },
  ],
  connecting(
    /Use sqlite:PATH/,
    (url) => [{}, url.slice("sqlite:".length)],
    (url) => [{}, url],
  ),
  connecting(
    /The URL names no file or folder. Write/,
    () => [{}, "sqlite:"],
    (url) => [{}, url],
  ),
  connecting(
    /Write just a path/,
    (url) => [{}, `${url}?mode=ro`],
    (url) => [{}, url],
  ),
  connecting(
    /Drop one of the options/,
    () => [{ readOnly: true }],
    () => [{ readOnly: true, recreate: false, checkMigrations: false, stores: {} }],
  ),
  connecting(
    /Make one with: openssl rand -base64 32/,
    () => [{ encryption: { keys: { k1: "secret" }, current: "k1" } }],
    () => [{ encryption: { keys: { k1: randomBytes(32).toString("base64") }, current: "k1" } }],
  ),
  connecting(
    /Name the schema with schema=NAME/,
    (url) => [{}, `${url}?schemaName=public`],
    (url) => [{}, `${url}?schema=public`],
    [postgres],
  ),
  connecting(
    /Write \? before the first parameter/,
    (url) => [{}, `${url}&sslmode=disable`],
    (url) => [{}, `${url}?sslmode=disable`],
    [postgres],
  ),
  connecting(
    /Give directUrl, the URL of the server itself/,
    () => [{ pooler: true, externalChanges: true }],
    (directUrl) => [{ pooler: true, externalChanges: true, directUrl }],
    [postgres],
  ),

  // Files.
  editing(/Use straight double quotes/, named("“ann”"), named('"ann"')),
  editing(/Write a backslash as \\\\/, named('"C:\\saves"'), named('"C:\\\\saves"')),
  editing(/Write a line end as \\n/, named('"a\nb"'), named('"a\\nb"')),
  editing(
    /Finish the merge first/,
    `<<<<<<< ours\n${named('"a"')}\n=======\n>>>>>>> theirs`,
    named('"a"'),
  ),
  editing(/Save the file as UTF-8/, Buffer.from(named('"café"'), "latin1"), named('"café"')),
  ...[
    [/is missing. Restore the file/, (path) => renameSync(path, `${path}.lost`)],
    [/not what DataSmith wrote here. Restore the file/, (path) => writeFileSync(path, "[]")],
  ].map(([advice, damage]) => [
    advice,
    async (t) => {
      await (await filled(t)).close();
      const path = join(t.url.slice("json:".length), MANIFEST);
      const kept = readFileSync(path);
      damage(path);
      await t.refused(() => connect(t));
      writeFileSync(path, kept);
      await using db = await connect(t);
      equal(await db.team.count(), 2);
    },
    [json],
  ]),
]);
