import { deepStrictEqual as equal } from "node:assert/strict";
import { conformance, pluck } from "../support/conformance.js";

const every = conformance({
  schema: `
    database Keys { targets: [sqlite, postgres, mysql] }
    model Holder { id: int @id  card: Card? }
    model Card { id: int @id  holderId: int @unique @references(Holder)  @@softDelete }
    model Cell { a: int  b: int  @@id([a, b])  @@softDelete }
    model Mark { id: int @id  a: int  b: int  @@references([a, b], Cell, onDelete: cascade)  @@softDelete }`,
  tables: ["card", "holder", "mark", "cell"],
});
const test = every.perDialect;

test("a one-to-one gives its live row before a deleted one", async ({ db }) => {
  await db.holder.insertMany([{ id: 1 }, { id: 2 }]);
  await db.card.insertMany([1, 2].map((id) => ({ id, holderId: id })));
  await db.card.query().deleteAll();
  await db.card.insert({ id: 3, holderId: 1 });
  const cards = async (card) =>
    pluck(pluck(await db.holder.query().include({ card }).execute(), "card"), "id");
  equal(await cards((q) => q.withDeleted()), [3, 2]);
  equal(await cards((q) => q.withDeleted().select("id")), [3, 2]);
  equal(await cards((q) => q.withDeleted().orderBy("id")), [1, 2]);
});

test("a soft delete by composite keys reaches only their own children", async ({ db }) => {
  const cells = [
    [1, 1],
    [2, 2],
    [1, 2],
  ].map(([a, b]) => ({ a, b }));
  await db.cell.insertMany(cells);
  await db.cell.delete(cells[2]);
  await db.mark.insertMany(cells.map((cell, id) => ({ id, ...cell })));
  equal(await db.cell.query().deleteAll(), 2);
  equal(pluck(await db.mark.query().execute(), "id"), [2]);
});

every.run();
