import { deepStrictEqual as equal, ok, rejects as fails } from "node:assert/strict";
import { test as uvuTest } from "uvu";
import { backends, backendsWith } from "../support/backends.js";
import { pluck, rejects } from "../support/conformance.js";
import { buildProject } from "../support/project.js";

const SCHEMA = `
database Keys { targets: [sqlite, postgres, mysql] }
type Card { number: string @encrypted }
model Account {
  id: int @id @auto
  token: string? @encrypted
  card: Card?
  revision: int @version
  @@softDelete
  @@audit
}
model Pair { big: bigint
  at: datetime
  pin: int @encrypted
  @@id([big, at]) }
model Log { line: string @encrypted
  @@keyless }
single Vault { master: string? @encrypted }
view Token { select id, token from Account }`;

// One id starts as the other does, and has LIKE's wildcard in it.
const keys = { k_1: Buffer.alloc(32, 1), k_: Buffer.alloc(32, 2) };
const OLD = { keys: { k_1: keys.k_1 }, current: "k_1" };
const BOTH = { keys, current: "k_" };
const NEW = { keys: { k_: keys.k_ }, current: "k_" };

let project;

/** Ten accounts under the old key, which `old` still writes with. `db` has both keys. */
function test(name, body, on = backendsWith("secondConnection")) {
  for (const backend of on) {
    uvuTest(`${backend.name}: ${name}`, async () => {
      const { open, generated } = await (project ??= buildProject(SCHEMA));
      const { db: first, url } = await open(backend, { encryption: OLD });
      const connect = (encryption) =>
        generated.connect(url, { encryption, checkMigrations: false, ...backend.options });
      await using old = first;
      await using db = await connect(BOTH);
      await old.account.insertMany(
        Array.from({ length: 10 }, (_, at) => ({ token: `t${at + 1}` })),
      );
      await body({ db, old, connect, sql: (text) => backend.sql(url, text) });
    });
  }
}

test("reaches every value, and changes nothing else", async ({ db, old, connect }) => {
  await old.account.insert({ card: { number: "4242" } });
  await old.account.delete(1);
  const pair = (step) => ({ big: 2n ** 60n + BigInt(step), at: new Date(step), pin: step });
  await old.pair.insertMany([1, 2, 3, 4].map(pair));
  await old.log.insertMany(Array(5).fill({ line: "same" }));
  await old.vault.set({ master: "m" });
  const everything = (from) =>
    Promise.all([
      from.account.withDeleted().findAll(),
      from.pair.findAll(),
      from.log.findAll(),
      from.vault.get(),
      from.token.findAll(),
    ]);
  const before = await everything(old);

  const { rotated, remaining, fields } = await db.rotateKeys({ batchSize: 3 });
  equal([rotated, remaining], [21, 0]);
  equal(
    fields.map((each) => `${each.model}.${each.field} ${each.rotated}`),
    ["Account.token 10", "Account.card.number 1", "Pair.pin 4", "Log.line 5", "Vault.master 1"],
  );
  await using later = await connect(NEW);
  equal(await everything(later), before);
  equal((await db.rotateKeys()).rotated, 0);
});

test("goes on from where it was stopped", async ({ db }) => {
  const stop = new AbortController();
  const stopped = db.rotateKeys({
    batchSize: 4,
    signal: stop.signal,
    onProgress: () => stop.abort(),
  });
  await fails(stopped, { name: "AbortError" });
  equal((await db.account.findAll()).length, 10);
  equal((await db.rotateKeys()).rotated, 6);
});

test("never overwrites what was written after it read the row", async ({ db, old }) => {
  async function onProgress({ rotated }) {
    if (rotated !== 2) return;
    await db.account.update(5, { token: "newer" });
    await old.account.update(6, { token: "newer, under the old key" });
    await db.account.update(7, { token: null });
    await db.account.hardDelete(8);
  }
  const { rotated, remaining } = await db.rotateKeys({ batchSize: 2, onProgress });
  equal([rotated, remaining], [6, 1]);
  const tokens = pluck(await db.account.findAll(), "token");
  equal(tokens.slice(4), ["newer", "newer, under the old key", null, "t9", "t10"]);
  equal((await db.rotateKeys()).remaining, 0);
});

test("a damaged value is named and kept, and the rest is rotated", async ({ db, sql }) => {
  await sql("update account set token = 'plain secret' where id = 3");
  const message =
    /Account.token holds .* has the key 3\..*as they were: 1\.\nOther values rotated: 9/;
  const error = await rejects(db.rotateKeys(), { code: "encryption", fields: ["token"], message });
  ok(!error.message.includes("plain secret"));
  equal(await sql("select token from account where token not like 'dsm1:%'"), [
    { token: "plain secret" },
  ]);
});

test("without the old key, or any, nothing changes", async ({ db, old, connect }) => {
  await using lacking = await connect(NEW);
  await rejects(lacking.rotateKeys(), { code: "encryption", message: /needs the key "k_1"/ });
  await using keyless = await connect(undefined);
  await rejects(keyless.rotateKeys(), { code: "encryption", message: /no `encryption` keys/ });
  await rejects(db.rotateKeys({ batchSize: 0 }), { code: "query" });
  equal((await old.account.findAll()).length, 10);
});

test(
  "the largest batch fits a statement",
  async ({ db, old }) => {
    await old.log.bulkInsert(Array(5000).fill({ line: "x" }));
    equal((await db.rotateKeys({ batchSize: 5000 })).rotated, 5010);
  },
  backends,
);

uvuTest.run();
