import { deepStrictEqual as equal, throws } from "node:assert/strict";
import { create, increment, setLinks } from "../../runtime/index.js";
import { conformance, pluck, rejects } from "../support/conformance.js";

const test = conformance();

const shape = (q) =>
  q
    .select("slug")
    .include({ tasks: (tasks) => tasks.select("title") })
    .with((of) => ({ n: of.count("tasks") }));
const project = (slug, ...titles) => ({ slug, tasks: create(titles.map((title) => ({ title }))) });
const shown = (slug, ...titles) => ({
  slug,
  n: titles.length,
  tasks: titles.map((title) => ({ title })),
});

test("each write returns its row in the shape that was asked for", async ({ db }) => {
  const writes = db.project.returning(shape);
  equal(await writes.insert(project("a", "1")), shown("a", "1"));
  equal(await writes.insertMany([project("c", "2", "3"), { slug: "b" }].values()), [
    shown("c", "2", "3"),
    shown("b"),
  ]);
  equal(await writes.insertMany([]), []);
  const { id } = await db.project.findBy({ slug: "a" });
  equal(await writes.update(id, project("d", "4")), shown("d", "1", "4"));
  equal(await writes.updateBy({ slug: "b" }, project("e", "5")), shown("e", "5"));
  equal(await writes.upsert(project("e", "6")), shown("e", "5", "6"));
  equal(await writes.upsert({ slug: "e" }, { update: { slug: "f" } }), shown("f", "5", "6"));
  equal(await writes.update(id + 99, { slug: "x" }), null);
  await rejects(writes.updateBy({ slug: "x" }, { slug: "y" }), { code: "notFound" });
});

test("a composite key, a changed key and a soft-deleted row are found again", async ({ db }) => {
  const { id } = await db.project.insert({ slug: "a" });
  const links = db.tagging.returning((q) => q.select().include({ label: (l) => l.select("id") }));
  equal(await links.insert({ projectId: id, label: create({ id: "x" }) }), { label: { id: "x" } });
  await db.label.insert({ id: "y" });
  equal(await links.update({ projectId: id, labelId: "x" }, { labelId: "y" }), {
    label: { id: "y" },
  });
  await db.project.delete(id);
  equal(await db.project.returning(shape).update(id, { slug: "b" }), null);
  equal(await db.project.withDeleted().returning(shape).update(id, { slug: "b" }), shown("b"));
});

test("a shape that cannot be read undoes the write", async ({ db }) => {
  const writes = db.project.returning((q) => q.include({ taks: true }));
  await rejects(writes.insert(project("a", "1")), { message: /taks is not a known relation/ });
  await rejects(writes.insertMany([{ slug: "a" }]), { message: /taks is not a known relation/ });
  equal([await db.project.count(), await db.task.count()], [0, 0]);
});

test("what returning() would pass over is refused", async ({ db }) => {
  for (const narrow of [(q) => q.where({ id: 1 }), (q) => q.limit(1), (q) => q.distinct("slug")]) {
    throws(() => db.project.returning(narrow), /The write chooses the rows/);
  }
  const writes = db.project.returning(shape);
  await rejects(writes.insert({ slug: "a" }, { onConflict: "ignore" }), { message: /no options/ });
  await rejects(writes.updateBy({ revision: 1 }, { labels: setLinks([]) }), { code: "query" });
  await rejects(writes.insert({ slug: increment(1) }), { code: "validation" });
  equal(await db.project.count(), 0);
});

test("a soft delete returns the children that it takes along", async ({ db }) => {
  await db.project.insert(project("a", "1", "2"));
  const query = shape(db.project.query()).where({ slug: "a" });
  equal(await query.delete({ returning: true }), [shown("a", "1", "2")]);
  equal(pluck(await db.task.onlyDeleted().findAll(), "title"), ["1", "2"]);
});

test.run();
