// Reading, updating and deleting one row by a unique set, and writes that return their rows.
import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { gt, NotFoundError, oneOf, skip } from "../../runtime/index.js";
import { conformance, person, pluck, rejects } from "../support/conformance.js";

const test = conformance();
const returning = true;

const players = (db, ...scores) =>
  db.player.insertMany(scores.map((score, at) => person(`p${at}`, { score })));

test("findBy takes the key or a unique set, and other fields narrow it", async ({ db }) => {
  const [ann] = await players(db, 5, 6);
  await db.item.insert({ id: "axe", name: "Axe" });
  const usage = await db.usage.insert({ playerId: ann.id, itemId: "axe" });
  const guild = await db.guild.insert({ name: "Owls" });
  equal(await db.player.findBy({ email: ann.email }), ann);
  equal(await db.player.findBy({ id: ann.id, score: gt(4) }), ann);
  equal(await db.player.findBy({ id: ann.id, score: gt(5) }), null);
  equal(await db.usage.findByOrThrow({ itemId: "axe", playerId: ann.id }), usage);
  equal(await db.guild.findBy({ name: "OWLS" }), guild);
  equal(await db.player.findByIdOrThrow(ann.id), ann);
  equal(await db.player.query().select("id").firstOrThrow(), { id: ann.id });
});

test("the OrThrow forms name the fields, and not their values", async ({ db }) => {
  const missing = { code: "notFound", model: "Player" };
  const error = await rejects(db.player.findByOrThrow({ email: "a@b.example" }), {
    ...missing,
    fields: ["email"],
    message: /^No Player has this email\.$/,
  });
  ok(error instanceof NotFoundError);
  await rejects(db.player.findByIdOrThrow(1), { ...missing, fields: ["id"] });
  await rejects(db.player.query().firstOrThrow(), { ...missing, fields: [] });
  await rejects(db.player.updateBy({ id: 1 }, { score: 1 }), missing);
  await rejects(db.player.updateBy({ id: 1 }, {}), missing);
  await rejects(db.player.deleteBy({ id: 1 }), missing);
});

test("what identifies no row is refused, and nothing is written", async ({ db }) => {
  const stored = await players(db, 1, 2);
  const calls = [
    (unique) => db.player.findBy(unique),
    (unique) => db.player.updateBy(unique, { score: 9 }),
    (unique) => db.player.deleteBy(unique),
  ];
  for (const call of calls) {
    for (const unique of [
      {},
      { name: "p0" },
      { id: gt(0) },
      { id: oneOf([1]) },
      { id: skip, score: 1 },
    ]) {
      await rejects(call(unique), { code: "query", message: /\{ id \} or \{ email \}/ });
    }
    for (const email of [null, undefined, { not: "" }, ["a"]]) {
      await rejects(call({ email }), { code: "validation", fields: ["email"] });
    }
    await rejects(call({ where: { id: 1 } }), { code: "query", message: /no `where`/ });
    await rejects(call(stored[0].id), { code: "validation", message: /not a number/ });
    await rejects(call({ id: stored[0].id, score: undefined }), { code: "validation" });
  }
  await rejects(db.item.findBy({ name: "Axe" }), { code: "query" });
  await rejects(db.event.findBy({ kind: "a" }), { code: "query", message: /has none/ });
  await rejects(() => db.player.findUnique({}), { code: "query", message: /Use findBy\(/ });
  await rejects(db.player.update({ where: {}, data: {} }), { code: "query", message: /updateBy/ });
  const all = db.player.query().where({ score: gt(0) });
  await rejects(all.delete({ returning, where: { id: 0 } }), { code: "query" });
  await rejects(all.delete({ id: 0 }), { code: "query" });
  await rejects(all.update({ score: 9 }, { returning: ["id"] }), { code: "query" });
  await rejects(db.player.query().delete({ returning }), { code: "query", message: /deleteAll/ });
  equal(await db.player.findAll(), stored);
});

test("updateBy and deleteBy return the row", async ({ db }) => {
  const [ann, bob] = await players(db, 1, 2);
  const moved = { ...ann, email: "new@example.com" };
  equal(await db.player.updateBy({ email: ann.email }, { email: moved.email }), moved);
  equal(await db.player.updateBy({ id: ann.id }, {}), moved);
  await rejects(db.player.deleteBy({ id: ann.id, score: 2 }), { code: "notFound" });
  equal(await db.player.deleteBy({ email: moved.email }), moved);
  equal(await db.player.findAll(), [bob]);

  await db.item.insert({ id: "axe", name: "Axe", price: "2" });
  const item = await db.item.updateBy({ id: "axe" }, { id: "hatchet", stock: 3 });
  equal([item.id, item.worth], ["hatchet", "6.00"]);
});

test("they honour versions, audit fields and soft deletion", async ({ db }) => {
  const slug = "a";
  const { id } = await db.project.insert({ slug });
  await db.task.insert({ title: "t", projectId: id });
  const changed = await db.withActor("ann", () => db.project.updateBy({ slug }, { revision: 1 }));
  equal(changed.revision, 1);
  const next = await db.withActor("ann", () => db.project.updateBy({ id }, { slug, revision: 1 }));
  equal([next.revision, next.updatedBy], [2, "ann"]);
  await rejects(db.project.updateBy({ id }, { slug: "b", revision: 1 }), { code: "conflict" });

  const deleted = await db.project.deleteBy({ slug });
  ok(deleted.deletedAt instanceof Date);
  equal([await db.project.findBy({ slug }), await db.task.count()], [null, 0]);
  equal(await db.project.withDeleted().findBy({ slug }), deleted);
  await rejects(db.project.deleteBy({ slug }), { code: "notFound" });

  await db.project.insert({ slug });
  const several = { code: "query", message: /More than one/ };
  await rejects(db.project.withDeleted().findBy({ slug }), several);
  await rejects(db.project.withDeleted().updateBy({ slug }, { budget: null }), several);
  equal(pluck(await db.project.withDeleted().findAll(), "revision"), [3, 1]);
  equal(await db.project.query().onlyDeleted().hardDelete({ returning }), [deleted]);
});

test("a query's writes return rows in its order, though they no longer match", async ({ db }) => {
  const stored = await players(db, 1, 3, 2, 0);
  const some = db.player.query().where({ score: gt(0) });
  const top = await some.orderBy("score", "desc").limit(2).update({ score: 0 }, { returning });
  equal(
    top,
    [stored[1], stored[2]].map((row) => ({ ...row, score: 0 })),
  );
  equal(await some.update({}, { returning }), [stored[0]]);
  equal(await some.where({ id: 0 }).update({ score: 1 }, { returning }), []);
  const all = await db.player
    .query()
    .orderBy("name", "desc")
    .updateAll({ score: 7 }, { returning });
  equal(pluck(all, "name"), ["p3", "p2", "p1", "p0"]);
  equal(await some.orderBy("name", "desc").limit(1).delete({ returning }), [all[0]]);
  equal(await db.player.query().deleteAll({ returning }), all.slice(1).reverse());
  equal(await db.player.count(), 0);
});

test("they return the selected fields and the includes", async ({ db }) => {
  const [ann] = await players(db, 1, 2);
  await db.profile.insert({ playerId: ann.id, motto: "hi" });
  const query = db.player
    .query()
    .where({ score: gt(0) })
    .orderBy("score", "desc")
    .select("active")
    .include({ profile: (q) => q.select("motto") });
  const expected = [null, { motto: "hi" }].map((profile) => ({ active: false, profile }));
  equal(await query.update({ active: false }, { returning }), expected);
  equal(await query.delete({ returning }), expected);
  equal(await db.profile.count(), 0);
});

test("they may be chosen and ordered by totals, and return them", async ({ db }) => {
  const [ann, bob] = await players(db, 1, 2);
  await db.player.insertMany(
    [ann, bob, bob].map(({ id }, at) => person(`q${at}`, { mentorId: id })),
  );
  const mentors = db.player
    .query()
    .select("name")
    .with((of) => ({ n: of.count("pupils") }))
    .where({ n: gt(0) })
    .orderBy("n", "desc");
  equal(await mentors.update({ score: 0 }, { returning }), [
    { name: "p1", n: 2 },
    { name: "p0", n: 1 },
  ]);
  const pupils = db.player
    .query()
    .where({ mentorId: gt(0) })
    .orderBy("mentor.name", "desc");
  equal(pluck(await pupils.delete({ returning }), "name"), ["q1", "q2", "q0"]);
});

test("rows with new keys, with no key and with encrypted fields come back", async ({ db }) => {
  const stored = await players(db, 1, 2);
  await db.item.insertMany(["a", "b"].map((id) => ({ id, name: id })));
  await db.usage.insertMany(stored.map(({ id }) => ({ playerId: id, itemId: "a" })));
  const moved = await db.usage.query().updateAll({ itemId: "b" }, { returning });
  equal(moved, await db.usage.findAll());
  equal(pluck(moved, "itemId"), ["b", "b"]);

  const [, event] = await db.event.insertMany([{ kind: "a" }, { kind: "b" }]);
  equal(await db.event.query().where({ kind: "b" }).delete({ returning }), [event]);
  await db.secret.insert({ token: "old" });
  equal(pluck(await db.secret.query().updateAll({ token: "new" }, { returning }), "token"), [
    "new",
  ]);
});

test.perDialect("many rows that refer to each other come back, or none goes", async ({ db }) => {
  const stored = await players(db, ...Array(700).fill(0));
  const last = stored.at(-1);
  const updated = await db.player.query().updateAll({ mentorId: last.id }, { returning });
  equal(
    updated,
    stored.map((row) => ({ ...row, mentorId: last.id })),
  );
  const mentor = db.player.query().where({ id: oneOf([last.id, stored[0].id]) });
  await rejects(mentor.delete({ returning }), { code: "foreignKey" });
  equal(await db.player.query().deleteAll({ returning }), updated);
});

test.run();
