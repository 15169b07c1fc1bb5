import { deepStrictEqual as equal, doesNotMatch, match, ok } from "node:assert/strict";
import { inspect } from "node:util";
import { contains, create, gt, increment, oneOf, or } from "../../runtime/index.js";
import { collect, conformance, encryption, rejects } from "../support/conformance.js";
import { fixtureFiles } from "../support/project.js";

const test = conformance({ schema: fixtureFiles("secrets"), tables: ["login", "team", "mail"] });

const SHOWN = ["id", "name", "home", "bio", "teamId", "createdAt", "updatedAt"];
const secrets = { hash: "hush-hash", token: "hush-token", pin: 4711 };
const al = { name: "alan", home: { city: "Oslo" }, ...secrets };
const stored = (db) =>
  db.login.query().where({ name: "alan" }).select("hash", "token", "pin").first();

async function firstOf(live) {
  for await (const rows of live) return rows;
}

test("no read and no write returns a secret", async ({ db }) => {
  const team = await db.team.insert({ name: "owls" });
  const row = await db.login.insert({ ...al, teamId: team.id });
  const logins = db.login.query();
  const rows = [
    row,
    await db.login.findById(row.id),
    await db.login.update(row.id, { bio: "b" }),
    await db.login.update(row.id, {}),
    await db.login.upsert(al, { on: ["name"] }),
    await db.login.rehash({ name: "alan", hash: "hush-other" }),
    ...(await db.login.upsertMany([al], { on: ["name"] })),
    ...(await db.login.findAll()),
    ...(await collect(logins.stream())),
    ...(await logins.page({ size: 1 })).items,
    ...(await db.login.search("alan").execute()),
    ...(await firstOf(logins.observe())),
    ...(await db.team.query().include({ logins: true }).first()).logins,
    ...(await db.team.load(team, "logins")),
    ...(await db.login.everyone()),
    ...(await db.member.findAll()),
  ];
  equal(rows.length, 16);
  for (const each of rows) {
    equal(Object.keys(each), SHOWN);
    equal([each.name, each.home, each.teamId], ["alan", { city: "Oslo" }, team.id]);
  }
  equal(Object.keys((await db.queries.joined())[0]), [...SHOWN, "team"]);
  equal(await db.mail.set({ password: "hush" }), { host: "localhost" });
  equal(await db.mail.get(), { host: "localhost" });
});

test("nor do nested writes, hooks, or writes that return their rows", async ({ db }) => {
  const rows = [];
  using hook = db.onWrite(
    "login",
    (write) => void rows.push(...write.rows, ...(write.previous ?? [])),
  );
  await db.team.insert({ name: "owls", logins: create([al]) });
  const alan = db.login.query().where({ name: "alan" });
  const returning = { returning: true };
  rows.push(await db.login.findBy({ token: al.token }));
  rows.push(...(await alan.update({ bio: "b" }, returning)));
  equal(await alan.select("bio").reveal("hash").update({ bio: "c" }, returning), [
    { bio: "c", hash: al.hash },
  ]);
  rows.push(...(await alan.delete(returning)));
  hook.unsubscribe();
  equal(
    rows.map((row) => [Object.keys(row), row.name]),
    Array(9).fill([SHOWN, "alan"]),
  );
});

test("a secret is read where it is named", async ({ db }) => {
  const team = await db.team.insert({ name: "owls" });
  const row = await db.login.insert({ ...al, teamId: team.id });
  equal(await stored(db), secrets);
  equal(await db.login.query().reveal("hash").reveal("pin").first(), {
    ...row,
    hash: al.hash,
    pin: 4711,
  });
  equal(await db.login.query().where({ token: al.token }).first(), row);
  equal(
    await db.login
      .query()
      .where({ hash: gt("a") })
      .count(),
    1,
  );
  equal(await db.team.load(team, "logins", (q) => q.select("name").reveal("token")), [
    { name: "alan", token: al.token },
  ]);
  equal(await db.login.hashOf({ name: "alan" }), al.hash);
  equal(await db.queries.asked(), [{ name: "alan", hash: al.hash }]);
  equal(await db.mail.get({ reveal: ["password"] }), { host: "localhost", password: null });
  await db.mail.set({ password: "hush" });
  equal(await db.mail.get({ reveal: ["password"] }), { host: "localhost", password: "hush" });
  equal((await db.kysely.selectFrom("login").selectAll().execute())[0].hash, al.hash);
});

test("omit leaves fields out, also those that an include or a page needs", async ({ db }) => {
  const team = await db.team.insert({ name: "owls" });
  await db.login.insertMany(
    [al, { name: "bo", hash: "long" }].map((each) => ({ ...each, teamId: team.id })),
  );
  const brief = (query) => query.omit("id", "teamId", "home").omit("createdAt", "updatedAt", "bio");
  equal(await db.team.query().omit("id").include({ logins: brief }).execute(), [
    { name: "owls", logins: [{ name: "alan" }, { name: "bo" }] },
  ]);
  const { next } = await brief(db.login.query()).page({ size: 1 });
  equal((await brief(db.login.query()).page({ size: 1, after: next })).items, [{ name: "bo" }]);
  equal(await brief(db.login.query().reveal("hash").omit("hash")).first(), { name: "alan" });
  for (const call of ["omit", "reveal"]) {
    await rejects(db.login.query()[call]("boi").execute(), { code: "validation", fields: ["boi"] });
  }
  await rejects(db.login.query().omit({ bio: true }).execute(), { code: "query" });
});

test("a secret does not leave through a cursor, a group or a total", async ({ db }) => {
  const logins = db.login.query();
  const refused = { code: "validation", fields: ["hash"], message: /is secret/ };
  await rejects(logins.orderBy("hash").page({ size: 1 }), refused);
  await rejects(logins.max("hash"), refused);
  await rejects(logins.distinct("hash").execute(), refused);
  const totals = db.team.query().with((of) => ({ top: of.max("logins.hash") }));
  await rejects(totals.execute(), { code: "validation", message: /is secret/ });
  await rejects(
    logins.groupBy(["hash"], (of) => ({ n: of.count() })),
    refused,
  );
});

test("a row that is written back keeps its secrets", async ({ db }) => {
  const row = await db.login.insert(al);
  await db.login.update(row.id, { ...row, bio: "new" });
  equal(await stored(db), secrets);
  await rejects(db.login.upsert(row), { code: "validation", fields: ["hash"] });
  await db.login.upsert({ ...row, hash: al.hash });
  await db.login.insert({ ...row, hash: al.hash }, { onConflict: "replace" });
  equal(await stored(db), secrets);
  await db.login.update(row.id, { token: null });
  equal(await stored(db), { ...secrets, token: null });
});

test.secondConnection("key rotation keeps a secret", async ({ db, connect }) => {
  await db.login.insert(al);
  const k2 = Buffer.alloc(32, 2).toString("base64");
  await using both = await connect({
    encryption: { keys: { ...encryption.keys, k2 }, current: "k2" },
  });
  await both.rotateKeys();
  await using later = await connect({ encryption: { keys: { k2 }, current: "k2" } });
  equal(await stored(later), secrets);
});

test.secondConnection("the log and errors have no secret", async ({ connect }) => {
  const entries = [];
  const log = (entry) => entries.push(entry);
  await using db = await connect({ encryption, log, logParameters: true });
  const { id } = await db.login.insert(al);
  await db.login.update(id, { hash: "hush-2", bio: "in the open" });
  await db.login.upsert(al, { on: ["token"] });
  const many = Array.from({ length: 20 }, (_, at) => ({
    name: `n${at}`,
    hash: "hush",
    token: `hush${at}`,
  }));
  await db.login.bulkUpsert(many, { on: ["token"] });
  await db.login
    .query()
    .where(or({ hash: contains("hush") }, { token: oneOf(["hush", "hush1"]) }))
    .count();
  await db.login
    .query()
    .where({ name: contains("sought") })
    .execute();
  await db.login.rehash({ name: "alan", hash: "hush-3" });
  await db.team.insert({ name: "owls", logins: create([{ name: "nested", hash: "hush-5" }]) });
  await db.login.upsert(al, { on: ["name"], update: { hash: "hush-6", pin: increment(1) } });
  await db.login.findBy({ token: "hush1" });
  await db.kysely.updateTable("login").set({ hash: "hush-4" }).execute();
  const failures = [
    () => db.login.insert({ ...al, name: "other" }),
    () => db.login.update(id, { token: "hush1" }),
    () => db.login.update(id, { hash: "x" }),
    () => db.login.bulkInsert(many.map((each) => ({ ...each, name: `${each.name}b` }))),
    () => db.kysely.updateTable("login").set({ token: "hush-same" }).execute(),
  ];
  for (const fail of failures) {
    const error = await rejects(fail, { model: "Login" });
    ok(["unique", "check"].includes(error.code), error.code);
    doesNotMatch(inspect(error, { depth: 9 }), /hush/);
  }
  const text = JSON.stringify(entries);
  doesNotMatch(text, /hush/);
  for (const shown of [/alan/, /in the open/, /sought/, /\[secret\]/]) match(text, shown);
});

test.run();
