import { deepStrictEqual as equal, rejects as throws } from "node:assert/strict";
import { sql } from "kysely";
import { collect, conformance, person, pluck, rejects } from "../support/conformance.js";

const test = conformance();

test("values keep their types through aliases, joins, subqueries and functions", async ({ db }) => {
  const lastSeen = new Date("2026-01-31T13:05:00.250Z");
  await db.player.insert(person("ann", { active: false, lastSeen }));
  const { kysely } = db;
  const joined = kysely
    .with("seen", (q) => q.selectFrom("player").select(["id", "last_seen as at"]))
    .selectFrom("player as p")
    .innerJoin("seen", "seen.id", "p.id")
    .leftJoin("player as mentor", "mentor.id", "p.mentor_id")
    .where("seen.at", "=", lastSeen)
    .where((eb) => eb.between("p.last_seen", new Date(0), lastSeen))
    .select((eb) => [
      "p.active as on",
      "seen.at",
      "mentor.active as mentorOn",
      eb.fn.coalesce("mentor.active", eb.val(true)).as("fallback"),
      eb
        .selectFrom("player")
        .select((inner) => inner.fn.max("last_seen").as("x"))
        .as("latest"),
    ]);
  equal(await joined.execute(), [
    { on: false, at: lastSeen, mentorOn: null, fallback: true, latest: lastSeen },
  ]);
  const totals = kysely
    .selectFrom("player")
    .select((eb) => [eb.fn.countAll().as("n"), eb.fn.sum("score").as("sum")]);
  equal(await totals.execute(), [{ n: 1, sum: 0 }]);
});

test("a library's own spelling of booleans, instants and lists is taken", async ({ db }) => {
  const text = "2026-01-31T13:05:00.250Z";
  const insert = (row) => db.kysely.insertInto("sample").values(row).execute();
  await insert({ bool: 1, datetime: text, millis: text, texts: '["a"]' });
  const found = db.kysely.selectFrom("sample").where("bool", "=", 1).where("millis", "<=", text);
  equal(await found.select(["bool", "datetime", "millis", "texts"]).execute(), [
    { bool: true, datetime: new Date(text), millis: new Date(text), texts: ["a"] },
  ]);
  for (const row of [
    { bool: 2 },
    { datetime: "2026-01-31 13:05" },
    { datetime: "2026-02-30T00:00:00Z" },
    { texts: "a" },
    { texts: "[1]" },
  ]) {
    await rejects(insert(row), { code: "validation", fields: Object.keys(row) });
  }
});

test("writes convert, check and count their values", async ({ db, backend }) => {
  const insert = db.kysely.insertInto("item").values([
    { id: "a", name: "A", rarity: "epic", tags: ["x"], price: "1.5" },
    { id: "b", name: "B" },
  ]);
  equal(await insert.returning(["rarity", "tags", "price"]).execute(), [
    { rarity: "epic", tags: ["x"], price: "1.50" },
    { rarity: "common", tags: [], price: "0.00" },
  ]);
  const upsert = db.kysely.insertInto("item").values({ id: "b", name: "B" });
  const patch = { rarity: "rare", tags: ["y"] };
  if (backend.lacks?.includes("returning")) await upsert.onDuplicateKeyUpdate(patch).execute();
  else await upsert.onConflict((on) => on.column("id").doUpdateSet(patch)).execute();
  const update = db.kysely.updateTable("item").where("rarity", "in", ["epic", "rare"]);
  equal(
    (await update.set((eb) => ({ stock: eb("stock", "+", 1) })).executeTakeFirst()).numUpdatedRows,
    2n,
  );
  await rejects(update.set({ stock: 1.5 }).execute(), { code: "validation", fields: ["stock"] });
  await rejects(update.set((eb) => ({ stock: eb("stock", "+", 2 ** 31 - 1) })).execute(), {
    code: "validation",
  });
  equal(await db.kysely.selectFrom("item").select("id").where("tags", "=", ["y"]).execute(), [
    { id: "b" },
  ]);
});

test("enums and long decimals sort as their types do", async ({ db }) => {
  await db.sample.insertMany([
    { rarity: "epic", wide: "10" },
    { rarity: "common", wide: "9" },
    { rarity: "rare", wide: "-20" },
  ]);
  const all = db.kysely.selectFrom("sample").selectAll();
  equal(pluck(await all.orderBy("rarity").execute(), "rarity"), ["common", "rare", "epic"]);
  equal(pluck(await all.where("wide", ">", "-3").orderBy("wide").execute(), "rarity"), [
    "common",
    "epic",
  ]);
});

test("raw SQL binds booleans and dates, and keeps large integers exact", async ({ db }) => {
  await db.player.insert(person("ann", { lastSeen: new Date(5) }));
  const query = sql`select 9007199254740990 + ${3} as big from player
    where active = ${true} and last_seen = ${new Date(5)}`;
  equal((await query.execute(db.kysely)).rows, [{ big: 9007199254740993n }]);
});

test("Kysely's own transactions nest in ours, with their savepoints", async ({ db }) => {
  const add = (kysely, kind) => kysely.insertInto("event").values({ kind }).execute();
  await db.transaction(async (tx) => {
    const failing = tx.kysely.transaction().execute(async (trx) => {
      await add(trx, "lost");
      throw new Error("on purpose");
    });
    await throws(failing, /on purpose/);
    const trx = await db.kysely.startTransaction().execute();
    await add(trx, "kept");
    const marked = await trx.savepoint("mark").execute();
    await add(marked, "undone");
    await marked.rollbackToSavepoint("mark").execute();
    await trx.commit().execute();
  });
  equal(pluck(await db.event.findAll(), "kind"), ["kept"]);
});

test("an insert gives its id wherever Kysely's own dialect does", async ({ db, backend }) => {
  const insert = db.kysely
    .insertInto("player")
    .values({ player_name: "ann", email: "a@a.example" });
  const { insertId } = await insert.executeTakeFirstOrThrow();
  const [{ id }] = await db.player.findAll();
  equal(insertId, backend.target === "postgres" ? undefined : BigInt(id));
});

test("a Kysely query streams", async ({ db }) => {
  await db.player.insertMany(["ann", "bob", "cy"].map((name) => person(name)));
  const query = db.kysely.selectFrom("player").select(["player_name", "active"]).orderBy("id");
  equal(await collect(query.stream(2)), await query.execute());
});

test.run();
