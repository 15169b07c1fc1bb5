import { deepStrictEqual as equal, rejects as throws } from "node:assert/strict";
import { create, gt, increment } from "../../runtime/index.js";
import { conformance, person, pluck, rejects } from "../support/conformance.js";

const onEachBackend = conformance();

/** The tests share their databases, so a hook must not outlive its own. */
function test(name, body) {
  onEachBackend(name, async ({ db }) => {
    const stops = [];
    try {
      await body({ db, onWrite: (...given) => stops.push(db.onWrite(...given)) });
    } finally {
      for (const stop of stops) stop();
    }
  });
}

const REFUSAL = new Error("not this one");

function refuse() {
  throw REFUSAL;
}

test("a hook sees the rows of each kind of write", async ({ db, onWrite }) => {
  const seen = [];
  onWrite("item", ({ model, operation, rows, previous }) => {
    const show = (items) => items?.map(({ id, stock }) => id + stock).join();
    seen.push([model, operation, show(rows), show(previous)].join(" ").trim());
  });
  const item = (id, stock = 0) => ({ id, name: id, stock });
  equal((await db.item.insert(item("a"))).worth, "0.00");
  await db.item.insertMany([item("a"), item("b")], { onConflict: "ignore" });
  equal(await db.item.insert(item("a"), { onConflict: "ignore" }), null);
  await db.item.upsert(item("a", 1));
  await db.item.upsert(item("a"), { update: { stock: increment(1) } });
  await db.item.update("b", { id: "c" });
  equal(await db.item.query().updateAll({ stock: increment(1) }), 2);
  equal(await db.item.update("z", { stock: 1 }), null);
  await db.item.update("a", {});
  await db.guild.insert({ name: "Owls" });
  equal(await db.item.delete("a"), true);
  equal(
    await db.item
      .query()
      .where({ stock: gt(0) })
      .delete(),
    1,
  );
  equal(seen, [
    "Item insert a0",
    "Item insert b0",
    "Item upsert a1",
    "Item update a2 a1",
    "Item update c0 b0",
    "Item update a3,c1 a2,c0",
    "Item delete a3",
    "Item delete c1",
  ]);
});

test("it sees loads in batches, singles, and cascades of soft deletion", async ({
  db,
  onWrite,
}) => {
  const { id } = await db.project.insert({ slug: "a" });
  const parent = await db.task.insert({ title: "t", projectId: id });
  await db.task.insert({ title: "u", projectId: id, parentId: parent.id });
  const seen = [];
  onWrite((write) => seen.push(`${write.operation} ${write.rows.length} ${write.model}`));
  equal(await db.event.bulkInsert(Array(50).fill({ kind: "a" }), { batchSize: 30 }), 50);
  await db.event.query().deleteAll();
  await db.settings.set({ volume: 1 });
  await db.project.delete(id);
  await db.project.restore(id);
  await db.project.hardDelete(id);
  equal(seen, [
    ...["insert 30 Event", "insert 20 Event", "delete 50 Event", "update 1 Settings"],
    ...["delete 2 Task", "delete 1 Project"],
    ...["restore 1 Task", "restore 1 Task", "restore 1 Project", "delete 1 Project"],
  ]);
});

test("it sees the rows of a nested write, and its throw undoes them all", async ({
  db,
  onWrite,
}) => {
  const seen = [];
  onWrite("task", ({ rows }) => {
    seen.push(...pluck(rows, "title"));
    if (seen.includes("bad")) refuse();
  });
  const tasks = (...titles) => create(titles.map((title) => ({ title })));
  await db.project.insert({ slug: "a", tasks: tasks("t", "u") });
  await throws(db.project.insert({ slug: "b", tasks: tasks("bad") }), REFUSAL);
  equal([seen, await db.project.count()], [["t", "u", "bad"], 1]);
});

test("its throw undoes the write and its own, and listeners hear of neither", async ({
  db,
  onWrite,
}) => {
  const project = await db.project.insert({ slug: "a" });
  const { id } = project;
  const changes = [];
  const stop = db.onChange((change) => changes.push(change));
  onWrite("project", async ({ operation }, tx) => {
    await tx.event.insert({ kind: operation });
    await db.event.insert({ kind: operation });
    refuse();
  });
  const writes = [
    () => db.project.insert({ slug: "b" }),
    () => db.project.insertMany([{ slug: "b" }], { onConflict: "fail" }),
    () => db.project.bulkInsert([{ slug: "b" }]),
    () => db.project.upsert({ slug: "a" }),
    () => db.project.update(id, { slug: "b" }),
    () => db.project.updateBy({ id }, { slug: "b" }),
    () => db.project.query().updateAll({ slug: "b" }),
    () => db.project.delete(id),
    () => db.project.deleteBy({ id }),
    () => db.project.hardDelete(id),
  ];
  for (const write of writes) await throws(write, REFUSAL);
  await db.transaction(async () => {
    for (const write of writes) await throws(write, REFUSAL);
  });
  await db.flush();
  equal([await db.project.findAll(), await db.event.count(), changes], [[project], 0, []]);
  stop();
});

test("it runs in the caller's transaction and context, and not for its own writes", async ({
  db,
  onWrite,
}) => {
  const logged = [];
  onWrite(async ({ model }) => {
    await db.project.insert({ slug: `${model}${await db.player.count()}` });
  });
  onWrite("project", ({ rows: [row] }) => logged.push([row.slug, row.createdBy]));
  {
    await using work = await db.begin();
    await db.withActor("ann", () =>
      Promise.all(["a", "b"].map((name) => work.player.insert(person(name)))),
    );
    equal(await work.project.count(), 2);
  }
  equal(logged, [
    ["Player1", "ann"],
    ["Player2", "ann"],
  ]);
  equal(await db.project.count(), 0);
});

test("with `fail` it sees the rows that stay, and it cannot change the caller's", async ({
  db,
}) => {
  const seen = [];
  const stop = db.onWrite("guild", ({ rows }) => {
    seen.push(...pluck(rows, "name"));
    rows[0].name = "changed";
  });
  const guilds = ["a", "b", "a"].map((name) => ({ name }));
  await rejects(db.guild.insertMany(guilds, { onConflict: "fail" }), { code: "unique" });
  equal((await db.guild.insert({ name: "c" })).name, "c");
  stop();
  await db.guild.insert({ name: "d" });
  equal(seen, ["a", "b", "c"]);
  equal(await db.guild.count(), 4);
});

test("a misspelt repository, or no function, is refused", async ({ db }) => {
  await rejects(() => db.onWrite("Player", refuse), { code: "query", message: /player, / });
  await rejects(() => db.onWrite(undefined, refuse), { code: "query" });
  await rejects(() => db.onWrite("player"), { code: "query", message: /takes a function/ });
});

onEachBackend.run();
