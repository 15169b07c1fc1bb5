import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { gt, none, some } from "../../runtime/index.js";
import { collect, conformance, encryption, pluck, rejects } from "../support/conformance.js";

const test = conformance();

const titles = async (tasks) => pluck(await tasks.findAll(), "title");

test("a soft-deleted row is out of sight on every path, and can come back", async ({ db }) => {
  const [gone, kept] = await db.project.insertMany([{ slug: "gone" }, { slug: "kept" }]);
  equal([await db.project.delete(gone.id), await db.project.delete(gone.id)], [true, false]);
  equal(await db.project.findAll(), [kept]);
  equal(await collect(db.project.query().stream()), [kept]);
  equal([await db.project.findById(gone.id), await db.project.count()], [null, 1]);
  equal(await db.project.update(gone.id, { slug: "x" }), null);
  equal(await db.project.query().where({ slug: "gone" }).update({ slug: "x" }), 0);
  ok((await db.project.withDeleted().findById(gone.id)).deletedAt instanceof Date);
  equal(pluck(await db.project.onlyDeleted().findAll(), "slug"), ["gone"]);
  equal(await db.project.query().withDeleted().count(), 2);
  equal([await db.project.restore(gone.id), await db.project.restore(kept.id)], [true, false]);
  equal((await db.project.findById(gone.id)).deletedAt, null);
  await rejects(db.project.update(gone.id, { deletedAt: new Date() }), { code: "validation" });
});

test("hardDelete removes for good", async ({ db }) => {
  const [a, b] = await db.project.insertMany([{ slug: "a" }, { slug: "b" }, { slug: "c" }]);
  await db.project
    .query()
    .where({ id: gt(a.id) })
    .delete();
  equal(await db.project.hardDelete(b.id), true);
  await rejects(db.project.query().hardDelete(), { code: "query" });
  equal(await db.project.query().onlyDeleted().hardDelete(), 1);
  equal(await db.project.withDeleted().findAll(), [a]);
});

test("a deleted row does not hold its unique values", async ({ db }) => {
  const old = await db.project.insert({ slug: "a" });
  const task = await db.task.insert({ title: "t", projectId: old.id });
  await db.project.delete(old.id);
  const fresh = await db.project.upsert({ slug: "a" }, { on: ["slug"] });
  equal((await db.project.upsert({ slug: "a" }, { on: ["slug"] })).id, fresh.id);
  const again = await db.task.upsert({ title: "t", projectId: fresh.id }, { on: ["title"] });
  ok(fresh.id !== old.id && again.id !== task.id);
  await rejects(db.project.restore(old.id), { code: "unique", fields: ["slug"] });
  await db.project.update(fresh.id, { slug: "b" });
  await rejects(db.project.restore(old.id), { code: "unique", model: "Task", fields: ["title"] });
  equal(await db.project.findById(old.id), null);
});

test("an upsert by key brings a deleted row back", async ({ db }) => {
  await db.label.insert({ id: "red" });
  await db.label.delete("red");
  equal(await db.label.upsert({ id: "red" }), { id: "red", deletedAt: null });
});

test("a restore brings back just the children that went with the parent", async ({ db }) => {
  const { id: projectId } = await db.project.insert({ slug: "a" });
  const other = await db.project.insert({ slug: "b" });
  const top = await db.task.insert({ title: "top", projectId });
  const middle = await db.task.insert({ title: "middle", projectId: other.id, parentId: top.id });
  await db.task.insert({ title: "leaf", projectId: other.id, parentId: middle.id });
  const earlier = await db.task.insert({ title: "earlier", projectId });
  await db.task.insert({ title: "below earlier", projectId, parentId: earlier.id });
  await db.task.delete(earlier.id);
  await db.project.delete(projectId);
  equal(await titles(db.task), []);
  await db.project.restore(projectId);
  equal(await titles(db.task), ["top", "middle", "leaf"]);
  equal(await db.task.query().where({ title: "earlier" }).restore(), 1);
  equal((await titles(db.task)).length, 5);
});

test("a child of two deleted parents waits for both", async ({ db }) => {
  const { id: projectId } = await db.project.insert({ slug: "a" });
  await db.label.insert({ id: "red" });
  await db.tagging.insert({ projectId, labelId: "red" });
  await db.project.delete(projectId);
  await db.label.delete("red");
  await db.project.restore(projectId);
  equal(await db.tagging.count(), 0);
  await db.label.restore("red");
  equal(await db.tagging.count(), 1);
});

test("relations leave deleted rows and deleted links out", async ({ db }) => {
  const project = await db.project.insert({ slug: "a" });
  const projectId = project.id;
  const task = await db.task.insert({ title: "t", projectId });
  await db.label.insertMany([{ id: "blue" }, { id: "red" }]);
  await db.tagging.insertMany(["blue", "red"].map((labelId) => ({ projectId, labelId })));
  await db.task.delete(task.id);
  await db.tagging.delete({ projectId, labelId: "red" });
  const { tasks, labels } = await db.project.query().include({ tasks: true, labels: true }).first();
  equal([tasks, pluck(labels, "id")], [[], ["blue"]]);
  equal((await db.project.load(project, "tasks", (q) => q.withDeleted())).length, 1);
  equal(
    await db.project
      .query()
      .where({ tasks: none(), labels: none({ id: "red" }) })
      .count(),
    1,
  );
  equal(await db.label.query().where({ projects: some() }).count(), 1);
  await db.project.delete(projectId);
  equal(await db.task.load(task, "project"), null);
});

test.secondConnection(
  "audit fields follow the actor's scope, then the callback",
  async ({ db, connect }) => {
    await using other = await connect({ actor: () => "service" });
    const [made] = await Promise.all([
      other.withActor("ann", () => sleep(2).then(() => other.project.insert({ slug: "a" }))),
      other.withActor("bob", () => other.project.bulkInsert([{ slug: "b" }])),
    ]);
    equal([made.createdBy, made.updatedBy, made.updatedAt], ["ann", "ann", made.createdAt]);
    equal((await db.project.query().where({ slug: "b" }).first()).createdBy, "bob");
    await sleep(3);
    const changed = await other.project.update(made.id, { ...made, slug: "c" });
    equal(
      [changed.createdAt, changed.createdBy, changed.updatedBy],
      [made.createdAt, "ann", "service"],
    );
    ok(changed.updatedAt > made.updatedAt);
    const merged = await db.withActor("cy", () => db.project.upsert(changed));
    equal([merged.createdAt, merged.createdBy, merged.updatedBy], [made.createdAt, "ann", "cy"]);
    await db.project.query().updateAll({ budget: null, slug: undefined });
    equal(pluck(await db.project.findAll(), "updatedBy"), [null, null]);
  },
);

test("an import may bring its own audit values", async ({ db }) => {
  const given = { createdAt: new Date(1), updatedAt: new Date(2), createdBy: "past" };
  const { createdAt, updatedAt, createdBy } = await db.project.insert({ slug: "a", ...given });
  equal({ createdAt, updatedAt, createdBy }, given);
});

test("a stale update is a conflict", async ({ db }) => {
  const { id, revision } = await db.project.insert({ slug: "a" });
  const results = await Promise.allSettled(
    ["b", "c"].map((slug) => db.project.update(id, { slug, revision })),
  );
  equal(results.map((result) => result.value?.revision ?? result.reason.code).sort(), [
    2,
    "conflict",
  ]);
  const conflict = { code: "conflict", model: "Project", fields: ["revision"] };
  await rejects(db.project.update(id, { revision }), conflict);
  await rejects(db.project.upsert({ id, slug: "d", revision }), conflict);
  await rejects(db.project.bulkUpsert([{ id, slug: "d", revision }]), conflict);
  equal(await db.project.update(id + 1, { slug: "d", revision }), null);
  equal((await db.project.upsert({ id, slug: "d", revision: 2 })).revision, 3);
  equal(await db.project.query().where({ revision: 3 }).update({ slug: "e" }), 1);
  equal((await db.project.update(id, { slug: "f" })).revision, 5);
});

test("a custom scalar goes through its converter on every path", async ({ db, sql, generated }) => {
  const budget = generated.moneyConverter.decode(250);
  equal((await db.project.insert({ slug: "a", budget })).budget, budget);
  equal(Number((await sql("select budget from project"))[0].budget), 250);
  equal(await db.project.query().where({ budget }).max("budget"), budget);
  equal(
    await db.kysely.selectFrom("project").select("budget").where("budget", "=", budget).execute(),
    [{ budget }],
  );
  await rejects(db.project.insert({ slug: "b", budget: 5 }), {
    code: "validation",
    message: /not an amount/,
  });
});

test("encrypted fields are stored as ciphertext", async ({ db, sql, generated }) => {
  const row = {
    token: "hunter2",
    other: null,
    since: new Date(7),
    fee: generated.moneyConverter.decode(9),
  };
  const { id } = await db.secret.insert(row);
  await db.secret.bulkInsert(Array(20).fill(row));
  equal(
    (await db.secret.findAll()).map(({ id, ...rest }) => rest),
    Array(21).fill(row),
  );
  const tokens = pluck(await sql("select token from secret order by id"), "token");
  ok(tokens.every((token) => token.startsWith("dsm1:k1:") && !token.includes("hunter2")));
  equal(new Set(tokens).size, 21);
  equal(
    (await db.kysely.selectFrom("secret").select("token").where("id", "=", id).execute())[0].token,
    tokens[0],
  );
  const error = await rejects(db.secret.update(id, { token: "hunter2".repeat(9) }), {
    code: "validation",
  });
  ok(!JSON.stringify([error, error.message]).includes("hunter2"));
  await rejects(db.secret.query().where({ token: "hunter2" }).execute(), { code: "validation" });
  await rejects(db.secret.query().orderBy("token").execute(), { code: "validation" });
});

test.secondConnection(
  "a missing or wrong key, and a moved ciphertext, are clear errors",
  async ({ db, sql, connect }) => {
    const { id } = await db.secret.insert({ token: "hunter2" });
    const failure = { code: "encryption", model: "Secret", fields: ["token"] };
    const k2 = Buffer.alloc(32, 2);
    for (const [keys, message] of [
      [undefined, /no `encryption` keys/],
      [{ keys: { k2 }, current: "k2" }, /needs the key "k1"/],
      [{ keys: { k1: k2 }, current: "k1" }, /is wrong/],
    ]) {
      await using other = await connect({ encryption: keys });
      await rejects(other.secret.findById(id), { ...failure, message });
    }
    await rejects(connect({ encryption: { keys: { k1: "short" }, current: "k1" } }), {
      code: "encryption",
    });
    const provider = {
      loadKeys: async () => ({ keys: { ...encryption.keys, k2 }, current: "k2" }),
    };
    await using both = await connect({ encryption: provider });
    equal((await both.secret.findById(id)).token, "hunter2");
    await sql("update secret set other = token");
    await rejects(db.secret.findAll(), { ...failure, fields: ["other"] });
  },
);

test.run();
