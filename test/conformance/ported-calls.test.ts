// Calls as someone writes them who knows Prisma: each does what it seems to, or is refused.
import { deepStrictEqual as equal } from "node:assert/strict";
import * as op from "../../runtime/index.js";
import { conformance, pluck, rejects } from "../support/conformance.js";

const schema = `database Office { targets: [sqlite, postgres, mysql] }
model Team { id: int @id  name: string  extra: json?  notes: Note[]  tags: Tag[] @through(Mark) }
model Note {
  id: int @id
  text: string
  loose: string? @collate(nocase)
  blob: bytes?
  teamId: int = 1 @references(Team)
}
model Tag { id: int @id }
model Mark { teamId: int @references(Team)  tagId: int @references(Tag)  @@id([teamId, tagId]) }`;

const test = conformance({ schema, tables: ["mark", "tag", "note", "team"] });

const ids = async (query) => pluck(await query.execute(), "id");

const fill = (db, ...texts) =>
  db.team.insert({
    id: 1,
    name: "a",
    notes: op.create(texts.map((text, at) => ({ id: at + 1, text }))),
    tags: op.create({ id: 1 }),
  });

test("a nested write whose whole filter is skipped changes nothing", async ({ db }) => {
  await fill(db, "x", "y");
  for (const patch of [
    { notes: op.deleteLinked({ id: op.skip }) },
    { notes: op.updateLinked({ text: op.contains(op.skip) }, { text: "z" }) },
    { tags: op.deleteLinked(op.skip) },
  ]) {
    await rejects(db.team.update(1, { name: "b", ...patch }), {
      message: /^Team\.(notes|tags) has a filter that is all skipped/,
    });
  }
  equal([pluck(await db.note.findAll(), "text"), await db.tag.count()], [["x", "y"], 1]);
  await db.team.update(1, { notes: op.deleteLinked({ id: op.skip, text: "x" }) });
  equal(await ids(db.note.query()), [2]);
  equal((await db.team.update(1, { notes: op.deleteLinked({}) })).name, "a");
  equal(await db.note.count(), 0);
});

test("conditions beside the key of a related row are not dropped", async ({ db }) => {
  await fill(db, "x");
  for (const team of [
    { id: 1, tags: op.some({ id: 2 }) },
    { id: 1, tags: { some: { id: 2 } } },
    { id: 1, extra: { size: op.gt(1) } },
    op.oneOf([{ id: 1, name: op.ne("a") }]),
  ]) {
    await rejects(db.note.query().where({ team }).execute(), { message: /write some\(filter\)/ });
  }
  const row = await db.team.query().include({ notes: true }).first();
  const team = { ...row, name: "stale", extra: { tags: {} } };
  equal(await ids(db.note.query().where({ team })), [1]);
});

test("an option that would be passed over is refused", async ({ db }) => {
  await fill(db, "x");
  const [row, where] = [{ id: 1, text: "y" }, { id: 2 }];
  const { note } = db;
  await rejects(note.query().updateAll({ text: "y" }, { where }), { message: /only option/ });
  await rejects(note.upsert(row, { where }), { message: /no option `where`/ });
  await rejects(note.upsert(row, { where, update: row }), { message: /no option `where`/ });
  await rejects(note.upsertMany([row], { where, update: row }), { message: /no option `where`/ });
  await rejects(note.insert(row, { include: { team: true } }), { message: /returning\(/ });
  await rejects(note.insertMany([row], { skipDuplicates: true }), { message: /"ignore"/ });
  equal((await note.findById(1)).text, "x");
});

test("a filter operator is not stored as a document", async ({ db }) => {
  await fill(db);
  for (const extra of [op.gt(1), { size: op.oneOf([1]) }, [op.some()]]) {
    await rejects(db.team.update(1, { extra }), { message: /not a filter operator/ });
  }
});

test("Prisma's words in a query get ours", async ({ db }) => {
  for (const [filter, message] of [
    [{ OR: [] }, /write or\(\.\.\.\)/],
    [{ where: { id: 1 } }, /no `where` around/],
    [{ name: { equals: "a", mode: "insensitive" } }, /equalsIgnoreCase/],
    [{ name: { contains: "a", mode: "insensitive" } }, /ignoreCase: true/],
    [{ id: { notIn: [1] } }, /not\(oneOf\(list\)\)/],
  ]) {
    await rejects(db.team.query().where(filter).execute(), { message });
  }
  await rejects(db.team.query().select("notes").execute(), { message: /give it to include/ });
});

test("equalsIgnoreCase compares the whole text, and has no wildcards", async ({ db }) => {
  await fill(db, "Ann_1", "annx1", "ANN_1", "ann_1 ", "5%\\", "55\\", "");
  const matching = (text) => ids(db.note.query().where({ text: op.equalsIgnoreCase(text) }));
  equal([await matching("ann_1"), await matching("5%\\"), await matching("")], [[1, 3], [5], [7]]);
  equal((await matching(op.skip)).length, 7);
  await rejects(matching(null), { code: "validation" });
  await rejects(ids(db.note.query().where({ id: op.equalsIgnoreCase("1") })), {
    message: /equalsIgnoreCase\(\) does not suit it/,
  });
});

test("distinct tells apart long values that start alike", async ({ db }) => {
  await fill(db);
  await db.note.insertMany(
    ["a", "b", "a", "A", "a "].map((end, at) => {
      const text = "x".repeat(10_000) + end;
      return { id: at + 1, text, loose: text, blob: new TextEncoder().encode(text) };
    }),
  );
  equal(await ids(db.note.query().distinct("text")), [1, 2, 4, 5]);
  equal(await ids(db.note.query().distinct("blob")), [1, 2, 4, 5]);
  equal(await ids(db.note.query().distinct("loose")), [1, 2, 5]);
  const groups = await db.note.query().groupBy(["text"], (of) => ({ n: of.count() }));
  equal(pluck(groups, "n").sort(), [1, 1, 1, 2]);
});

test.run();
