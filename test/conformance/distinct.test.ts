import { deepStrictEqual as equal } from "node:assert/strict";
import { gt } from "../../runtime/index.js";
import { conformance, pluck, rejects } from "../support/conformance.js";
import { pagedRows } from "../support/paging.js";

const schema = `database Kitchen { targets: [sqlite, postgres, mysql] }
type Look { theme: string }
model Cook { id: int @id  town: string? @collate(nocase)  dishes: Dish[] }
model Dish {
  id: int @id
  title: string
  course: string?
  price: int
  look: json<Look>?
  extra: json?
  cookId: int @references(Cook)
  menus: Menu[] @through(Entry)
  @@search([title])
  @@softDelete
}
model Menu { id: int @id  dishes: Dish[] @through(Entry) }
model Entry { menuId: int @references(Menu)  dishId: int @references(Dish)  @@id([menuId, dishId]) }
model Visit { guest: string  day: int  @@keyless }`;

const test = conformance({ schema, tables: ["entry", "menu", "dish", "cook", "visit"] });

const ids = async (query) => pluck(await pagedRows(query, 1), "id");

async function fill(db) {
  await db.cook.insertMany(["Rome", "ROME", null].map((town, at) => ({ id: at + 1, town })));
  const dishes = [
    ["pea soup with bread and butter", "first", 3, 1],
    ["soup soup", "first", 5, 1],
    ["stew", "main", 9, 1],
    ["fish soup with rice", "main", 7, 2],
    ["tea", null, 1, 2],
    ["water", null, 2, 3],
  ];
  await db.dish.insertMany(
    dishes.map(([title, course, price, cookId], at) => {
      return { id: at + 1, title, course, price, cookId, look: { theme: price > 4 ? "a" : "b" } };
    }),
  );
}

test("the first row of each value in the query's order, also in pages", async ({ db }) => {
  await fill(db);
  const query = db.dish.query();
  const courses = query.distinct("course");
  equal(await ids(courses), [1, 3, 5]);
  equal(await ids(courses.orderBy("price", "desc")), [3, 2, 6]);
  equal(await ids(courses.where({ price: gt(3) })), [2, 3]);
  equal(await ids(query.distinct("course", "cookId")), [1, 3, 4, 5, 6]);
  equal(await ids(query.distinct("cook.town")), [1, 6]);
  equal(await ids(query.distinct("look.theme").orderBy("cook.id", "desc")), [6, 4]);
  equal(await ids(db.cook.query().distinct("town")), [1, 3]);
  const counted = db.cook.query().with((of) => ({ any: of.exists("dishes", { price: gt(6) }) }));
  equal(await ids(counted.distinct("any").orderBy("any")), [3, 1]);
  equal(pluck(await courses.offset(1).limit(1).execute(), "id"), [3]);
  equal(await query.select("course").distinct().orderBy("course").execute(), [
    { course: "first" },
    { course: "main" },
    { course: null },
  ]);
  equal([await courses.count(), await courses.sum("price")], [3, 13]);
  equal([await courses.limit(2).sum("price"), await courses.offset(3).exists()], [12, false]);
  await db.dish.delete(1);
  equal(await ids(courses), [2, 3, 5]);
});

test("in an include, each parent has its own", async ({ db }) => {
  await fill(db);
  await db.menu.insertMany([{ id: 1 }, { id: 2 }]);
  const entries = [
    [1, 1],
    [1, 2],
    [1, 4],
    [2, 2],
    [2, 3],
    [2, 4],
  ];
  await db.entry.insertMany(entries.map(([menuId, dishId]) => ({ menuId, dishId })));
  const included = async (repository, refine) =>
    (await repository.query().include({ dishes: refine }).execute()).map(({ dishes }) =>
      pluck(dishes, "id"),
    );
  equal(await included(db.cook, (q) => q.distinct("course")), [[1, 3], [4, 5], [6]]);
  equal(await included(db.menu, (q) => q.distinct("course")), [
    [1, 4],
    [2, 3],
  ]);
  equal(await included(db.menu, (q) => q.distinct("course").offset(1).limit(1)), [[4], [3]]);
});

test("a model with no key, and a search", async ({ db }) => {
  await db.visit.insertMany(["a", "b", "a", "b"].map((guest, day) => ({ guest, day })));
  const latest = db.visit.query().distinct("guest").orderBy("day", "desc");
  equal(pluck(await pagedRows(latest, 1), "day"), [3, 2]);
  await fill(db);
  const search = db.dish.search("soup", { rank: true, snippet: true });
  const all = await search.execute();
  const firsts = all.filter((row) => row === all.find(({ course }) => course === row.course));
  equal(firsts.length, 2);
  equal(await pagedRows(search.distinct("course"), 1), firsts);
});

test("what cannot be distinct is refused", async ({ db }) => {
  const query = db.dish.query().where({ price: gt(0) });
  await rejects(query.distinct().execute(), { code: "query", message: /needs fields/ });
  await rejects(query.distinct("nope").execute(), { fields: ["nope"] });
  await rejects(query.distinct("look").execute(), { fields: ["look"] });
  await rejects(query.distinct("extra.a").execute(), { fields: ["extra.a"] });
  await rejects(query.distinct("course").delete(), { code: "query", message: /distinct/ });
  await rejects(query.distinct("course").update({ price: 1 }), { message: /distinct/ });
  await rejects(
    db.transaction(() => query.distinct("course").forUpdate().execute()),
    {
      message: /row lock/,
    },
  );
});

test.run();
