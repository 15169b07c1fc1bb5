import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { create, deleteLinked, link, linkOrCreate, setLinks, unlink } from "../../runtime/index.js";
import { conformance, gate, pluck, rejects } from "../support/conformance.js";

const test = conformance();

const labelsOf = async (db, project) => pluck(await db.project.load(project, "labels"), "id");

test("a soft-deleted row is not linked, and its unique values are free", async ({ db }) => {
  const old = await db.project.insert({ slug: "a", labels: create({ id: "red" }) });
  await db.project.delete(old.id);
  await db.label.delete("red");
  await rejects(db.task.insert({ title: "t", project: link(old.id) }), { code: "notFound" });
  equal(await db.project.update(old.id, { tasks: create({ title: "t" }) }), null);
  const { projectId } = await db.task.insert({ title: "t", project: linkOrCreate({ slug: "a" }) });
  ok(projectId !== old.id);
  await rejects(db.project.update(projectId, { labels: linkOrCreate([{ id: "red" }]) }), {
    code: "unique",
    message: /^Project\.labels\[0\] names a Label that is soft-deleted: restore it/,
  });
});

test("unlinking marks a soft-deletable join row, and linking brings it back", async ({ db }) => {
  const project = await db.project.insert({
    slug: "a",
    labels: create([{ id: "x" }, { id: "y" }]),
  });
  await db.project.update(project.id, { labels: unlink(["x", "y"]) });
  equal([await labelsOf(db, project), await db.tagging.onlyDeleted().count()], [[], 2]);
  await db.project.update(project.id, { labels: setLinks(["x", "y"]) });
  equal([await labelsOf(db, project), await db.tagging.withDeleted().count()], [["x", "y"], 2]);
  await db.project.update(project.id, { labels: deleteLinked({ id: "x" }) });
  equal(await labelsOf(db, project), ["y"]);
  await db.label.restore("x");
  equal(await labelsOf(db, project), ["x", "y"]);
});

test("a write to relations is a change of the row, by its actor", async ({ db }) => {
  await db.withActor("ann", () => db.label.insert({ id: "x", projects: create({ slug: "a" }) }));
  const [{ id, createdBy, revision }] = await db.project.findAll();
  equal([createdBy, revision], ["ann", 1]);
  const patch = (title) => ({ revision, tasks: create({ title }) });
  const changed = await db.withActor("bob", () => db.project.update(id, patch("first")));
  equal([changed.revision, changed.updatedBy], [2, "bob"]);
  await rejects(db.project.update(id, patch("second")), { code: "conflict" });
  equal(pluck(await db.task.findAll(), "title"), ["first"]);
  equal((await db.project.update(id, { tasks: undefined })).revision, 2);
});

test("write hooks see the rows of every model, and one that throws undoes them all", async ({
  db,
}) => {
  const seen = [];
  const stop = db.onWrite(({ model, operation, rows }) => {
    seen.push(`${operation} ${rows.length} ${model}`);
    if (rows[0].labelId === "bad") throw new Error("refused");
  });
  const tree = (slug, id) => ({
    slug,
    tasks: create([{ title: slug }, { title: id }]),
    labels: linkOrCreate({ id }),
  });
  try {
    await db.project.insert(tree("a", "x"));
    equal(seen, ["insert 1 Project", "insert 2 Task", "insert 1 Label", "insert 1 Tagging"]);
    equal(await db.project.insert(tree("b", "bad")).catch(({ message }) => message), "refused");
    equal([await db.project.count(), await db.task.count(), await db.label.count()], [1, 2, 1]);
  } finally {
    stop();
  }
});

test("a live query sees the whole tree at once", async ({ db }) => {
  const seen = [];
  const [started, changed] = [gate(), gate()];
  const subscription = db.project
    .query()
    .include({ tasks: true, labels: true })
    .observe()
    .subscribe((rows) => {
      seen.push(rows.map(({ tasks, labels }) => [tasks.length, labels.length]));
      (rows.length > 0 ? changed : started).open();
    });
  await started;
  await db.project.insert({
    slug: "a",
    tasks: create({ title: "t" }),
    labels: create({ id: "x" }),
  });
  await changed;
  subscription.unsubscribe();
  equal(seen, [[], [[1, 1]]]);
});

test.run();
