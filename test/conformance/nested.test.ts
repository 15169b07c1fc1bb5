import { deepStrictEqual as equal, ok } from "node:assert/strict";
import {
  create,
  deleteLinked,
  gt,
  increment,
  link,
  linkOrCreate,
  setLinks,
  some,
  unlink,
  updateLinked,
} from "../../runtime/index.js";
import { backends, backendsWith } from "../support/backends.js";
import { conformance, encryption, pluck, rejects } from "../support/conformance.js";
import { kitchen } from "./nested-schema.js";

const test = conformance(kitchen);

const numbers = (length) => Array.from({ length }, (_, at) => at);
const named = (...names) => names.map((name) => ({ name }));
const marked = (...marks) => marks.map((mark) => ({ mark }));
const related = async (repository, row, relation, field) =>
  pluck(await repository.load(row, relation), field).sort();
const tagsOf = (db, dish) => related(db.dish, dish, "tags", "name");
const knivesOf = (db, cook) => related(db.cook, cook, "knives", "mark");
const soup = (db, more) => db.dish.insert({ title: "soup", cook: create({ name: "mo" }), ...more });

async function assertEmpty(db) {
  for (const model of ["cook", "dish", "tag", "knife"]) equal(await db[model].count(), 0, model);
}

test("an insert reaches every kind of relation, to any depth", async ({ db, sql }) => {
  const cook = await db.cook.insert({
    name: "mo",
    mentor: create({ name: "al", mentor: create({ name: "bo" }) }),
    pupils: create([{ name: "cy", pupils: create({ name: "di" }) }]),
    idols: linkOrCreate(named("al", "ed")),
    hat: create({ size: 7 }),
    dishes: create([
      { title: "soup", recipe: "stir", tags: linkOrCreate(named("hot", "wet")) },
      {
        title: "stew",
        tags: linkOrCreate(named("hot")),
        parts: create([{ grams: 5, food: create({ id: "salt" }), steps: create({ text: "add" }) }]),
      },
    ]),
  });
  equal(cook, await db.cook.findById(cook.id));
  const cooks = await db.cook.query().include({ mentor: true }).orderBy("name").execute();
  equal(
    cooks.map(({ name, mentor }) => `${name}<${mentor?.name ?? ""}`),
    ["al<bo", "bo<", "cy<mo", "di<cy", "ed<", "mo<al"],
  );
  equal(await related(db.cook, cook, "idols", "name"), ["al", "ed"]);
  equal(await db.hat.findAll(), [{ cookId: cook.id, size: 7 }]);
  const [first, stew] = await db.cook.load(cook, "dishes");
  equal([first.recipe, await tagsOf(db, first)], ["stir", ["hot", "wet"]]);
  ok(!JSON.stringify(await sql("select recipe from dish")).includes("stir"));
  equal([await tagsOf(db, stew), await db.tag.count()], [["hot"], 2]);
  const [step] = await db.step.findAll();
  equal(step, { id: step.id, dishId: stew.id, foodId: "salt", text: "add" });

  const byKey = { dishId: stew.id, foodId: "salt" };
  const second = await db.step.insert({ text: "taste", part: link(byKey) });
  equal(second, { id: second.id, text: "taste", ...byKey });
});

test("insertMany gives each row its own children, and returns the rows in order", async ({
  db,
}) => {
  const rows = numbers(70).map((at) => ({
    name: `c${at}`,
    ...(at % 5 > 0 && { dishes: create([{ title: `d${at}`, tags: create(named(`t${at}`)) }]) }),
  }));
  equal(pluck(await db.cook.insertMany(rows.values()), "name"), pluck(rows, "name"));
  const dishes = await db.dish.query().include({ cook: true, tags: true }).execute();
  equal(dishes.length, 56);
  for (const { title, cook, tags } of dishes) {
    equal([cook.name, pluck(tags, "name")], [title.replace("d", "c"), [title.replace("d", "t")]]);
  }
  const knives = await db.knife.insertMany(
    numbers(20).map((at) => ({ mark: `k${at}`, cook: link({ name: `c${at}` }) })),
  );
  equal(
    pluck(await db.knife.load(knives, "cook"), "name"),
    numbers(20).map((at) => `c${at}`),
  );
});

test("a row is named by its key, by unique fields or by itself", async ({ db }) => {
  const [a, b] = await db.tag.insertMany([...named("a", "b", "Cee"), { name: "d", code: "x" }]);
  const stale = { ...b, name: "old" };
  const dish = await soup(db, { tags: link([a.id, stale, { name: "cEE" }, { code: "x" }, a]) });
  equal(await tagsOf(db, dish), ["Cee", "a", "b", "d"]);
  await db.tag.insert({ name: "e", dishes: link({ cookId: dish.cookId, title: "soup" }) });
  equal((await tagsOf(db, dish)).length, 5);

  const missing = { code: "notFound", model: "Dish", fields: ["tags[1]"] };
  await rejects(db.dish.update(dish.id, { title: "x", tags: link(named("a", "z")) }), missing);
  // No field is passed over: it may be what keeps a caller to its own rows.
  await rejects(db.dish.update(dish.id, { tags: link([a, { id: b.id, code: "x" }]) }), missing);
  await db.dish.update(dish.id, { tags: link({ name: "d", code: "x" }) });
  equal(await db.dish.findAll(), [dish]);
});

test("linkOrCreate leaves a stored row as it is, and creates equal rows once", async ({ db }) => {
  await db.tag.insert({ name: "Hot", code: "h" });
  const dish = await soup(db, {
    tags: linkOrCreate([{ name: "HOT", code: "other" }, ...named("new", "NEW")]),
  });
  equal(await tagsOf(db, dish), ["Hot", "new"]);
  equal(pluck(await db.tag.findAll(), "code"), ["h", null]);
  const rival = { name: "mild", code: "h" };
  await db.dish.update(dish.id, { tags: [setLinks([]), linkOrCreate(rival, { on: ["code"] })] });
  equal(await tagsOf(db, dish), ["Hot"]);
  await rejects(db.dish.update(dish.id, { tags: linkOrCreate(rival) }), { code: "unique" });

  // The unique set may hold the parent's key, or a reference that is given by its relation.
  const again = { title: "soup", price: "9.00", tags: create(named("unused")) };
  await db.cook.update(dish.cookId, { dishes: linkOrCreate([again, { title: "pie" }]) });
  const tag = await db.tag.insert({
    name: "z",
    dishes: linkOrCreate({ ...again, cook: link({ name: "mo" }) }),
  });
  equal(await db.tag.load(tag, "dishes"), [dish]);
  equal([await db.dish.count(), await db.tag.count()], [2, 3]);
});

test("many-to-many: link, unlink and setLinks", async ({ db }) => {
  await db.tag.insertMany(named("a", "b", "c", "d"));
  const dish = await soup(db, { tags: setLinks(named("a", "b")) });
  const other = await db.dish.insert({
    title: "pie",
    cook: link(dish.cookId),
    tags: link(named("a")),
  });
  const after = async (tags) => tagsOf(db, await db.dish.update(dish.id, { tags }));
  equal(await after(link(named("b", "c"))), ["a", "b", "c"]);
  equal(await after(unlink(named("a", "d", "unknown"))), ["b", "c"]);
  equal(await after(setLinks(named("c", "d"))), ["c", "d"]);
  equal(await after([create(named("e")), setLinks(named("d"))]), ["d", "e"]);
  equal(await after(undefined), ["d", "e"]);
  equal(await after([unlink([]), link([]), create([]), linkOrCreate([])]), ["d", "e"]);
  equal(await after(setLinks([])), []);
  equal([await tagsOf(db, other), await db.tag.count()], [["a"], 5]);
});

test("an empty list writes nothing, for a new row and for a stored one", async ({ db }) => {
  for (const [at, operator] of [create, link, linkOrCreate, setLinks].entries()) {
    const row = { name: `c${at}`, knives: operator([]), idols: operator([]), dishes: [] };
    equal(await db.cook.insert(row), await db.cook.upsert(row));
  }
  equal([await db.cook.count(), await db.knife.count(), await db.follow.count()], [4, 0, 0]);
});

test("a join row takes fields of its own", async ({ db }) => {
  const foods = (...ids) => ids.map((id) => ({ id }));
  const dish = await soup(db, { foods: create(foods("egg", "oil"), { through: { grams: 1 } }) });
  await db.step.insert({ text: "crack", dishId: dish.id, foodId: "egg" });
  await db.dish.update(dish.id, {
    foods: linkOrCreate(foods("egg", "rye"), { through: { grams: 2 } }),
  });
  const parts = (await db.part.findAll()).map(({ foodId, grams }) => foodId + grams);
  equal([parts, await db.step.count()], [["egg2", "oil1", "rye2"], 1]);
  await rejects(db.dish.update(dish.id, { foods: link("egg") }), {
    code: "validation",
    message: /^Dish\.foods\.through\.grams is required$/,
  });
});

test("one-to-many: rows move between parents, and only those that move change", async ({ db }) => {
  const al = await db.cook.insert({ name: "al", knives: create(marked("a", "b")) });
  const mo = await db.cook.insert({ name: "mo", knives: linkOrCreate(marked("b", "c")) });
  equal([await knivesOf(db, al), await knivesOf(db, mo)], [["a"], ["b", "c"]]);
  await db.cook.update(mo.id, { knives: unlink(marked("a")) });
  equal(await knivesOf(db, al), ["a"]);
  await db.cook.update(mo.id, { knives: [setLinks(marked("a", "c")), create(marked("d"))] });
  equal([await knivesOf(db, al), await knivesOf(db, mo)], [[], ["a", "c", "d"]]);
  equal(pluck(await db.knife.query().orderBy("mark").execute(), "revision"), [2, 3, 1, 1]);
  await db.cook.update(mo.id, { knives: unlink({ mark: "a" }) });
  equal(await knivesOf(db, mo), ["c", "d"]);
  const twice = ["x", "y"].map((name) => ({ name, knives: link(marked("a")) }));
  await rejects(db.cook.insertMany(twice), { code: "validation", row: 1, fields: ["knives[0]"] });
  const [x, y] = await db.cook.insertMany([
    { name: "x", knives: link(marked("a", "d")) },
    { name: "y", knives: link(marked("b")) },
  ]);
  equal(await Promise.all([x, y, mo].map((cook) => knivesOf(db, cook))), [
    ["a", "d"],
    ["b"],
    ["c"],
  ]);
  equal(pluck(await db.knife.query().orderBy("mark").execute(), "revision"), [4, 4, 1, 2]);
});

test("a required reference is never left empty", async ({ db }) => {
  const dish = await soup(db);
  const refused = { code: "validation", message: /is required/ };
  await rejects(db.dish.update(dish.id, { cook: unlink() }), refused);
  await rejects(db.cook.update(dish.cookId, { dishes: unlink(dish) }), refused);
  await rejects(db.cook.update(dish.cookId, { name: "x", dishes: setLinks([]) }), refused);
  equal((await db.cook.update(dish.cookId, { dishes: setLinks([dish]) })).name, "mo");
});

test("a relation to one row is replaced, unlinked, updated and deleted", async ({ db }) => {
  const { id } = await db.cook.insert({
    name: "mo",
    locker: create({ code: "a" }),
    hat: create({}),
  });
  const lockers = async (locker) => {
    await db.cook.update(id, { locker });
    return (await db.locker.findAll()).map(({ code, cookId }) => (cookId ? `${code}!` : code));
  };
  equal(await lockers(create({ code: "b" })), ["a", "b!"]);
  equal(await lockers(link("a")), ["a!", "b"]);
  equal(await lockers(linkOrCreate({ code: "a" })), ["a!", "b"]);
  equal(await lockers(linkOrCreate({ code: "c" })), ["a", "b", "c!"]);
  equal(await lockers(updateLinked({ code: "d" })), ["a", "b", "d!"]);
  equal(await lockers(deleteLinked()), ["a", "b"]);
  equal(await lockers(link("b")), ["a", "b!"]);
  equal(await lockers(unlink()), ["a", "b"]);
  await rejects(db.cook.update(id, { hat: create({}) }), { code: "unique" });
  await db.cook.update(id, { hat: linkOrCreate({ size: 9 }) });
  equal(await db.hat.findAll(), [{ cookId: id, size: 1 }]);

  const mentor = async (mentor) =>
    (await db.cook.load(await db.cook.update(id, { mentor }), "mentor"))?.name;
  equal(await mentor(create({ name: "al" })), "al");
  equal(await mentor(updateLinked({ name: "bo" })), "bo");
  equal(await mentor(unlink()), undefined);
  equal(await mentor(updateLinked({ name: "none" })), undefined);
  equal(await mentor(linkOrCreate({ name: "bo" })), "bo");
  equal(await mentor(deleteLinked()), undefined);
  equal(pluck(await db.cook.findAll(), "name"), ["mo"]);
});

test("updateLinked and deleteLinked reach only linked rows", async ({ db }) => {
  const dishes = () => create([{ title: "a" }, { title: "b", price: "2.00" }]);
  const [mo] = await db.cook.insertMany(["mo", "al"].map((name) => ({ name, dishes: dishes() })));
  await db.cook.update(mo.id, {
    dishes: [
      deleteLinked({ price: gt("1") }),
      updateLinked({}, { price: increment("5.00") }),
      create({ title: "b" }),
    ],
  });
  const all = await db.dish.findAll();
  equal(
    all.map(({ title, price }) => title + price),
    ["a5.00", "a0.00", "b2.00", "b0.00"],
  );
  await db.tag.insert({ name: "free" });
  await db.dish.update(all[0].id, { tags: create(named("x", "y")) });
  await db.dish.update(all[0].id, {
    tags: [deleteLinked({ name: "x", dishes: some() }), updateLinked({}, { code: "c" })],
  });
  equal(
    (await db.tag.findAll()).map(({ name, code }) => [name, code]),
    [
      ["free", null],
      ["y", "c"],
    ],
  );
  await rejects(db.cook.update(mo.id, { dishes: updateLinked({}, { price: "-1" }) }), {
    code: "validation",
    fields: ["dishes.price"],
  });
});

test("an upsert writes its relations to the new row or to the stored one", async ({ db }) => {
  const first = await db.cook.upsert({ name: "mo", knives: create(marked("a", "b")) });
  const second = await db.cook.upsert({
    name: "mo",
    mentor: linkOrCreate({ name: "al" }),
    knives: [unlink(marked("a")), linkOrCreate(marked("b", "c"))],
  });
  equal([second.id, await knivesOf(db, first)], [first.id, ["b", "c"]]);
  const dish = () => ({ title: "soup", cook: link({ name: "al" }) });
  equal(await db.dish.upsert(dish()), await db.dish.upsert(dish()));
  equal(pluck(await db.dish.findAll(), "cookId"), [second.mentorId]);
});

test("a row that is skipped or missing leaves nothing behind", async ({ db }) => {
  const relations = { mentor: create({ name: "al" }), knives: create(marked("a")) };
  equal(await db.cook.update(0, relations), null);
  await assertEmpty(db);
  await db.cook.insert({ name: "mo" });
  equal(await db.cook.insert({ name: "mo", ...relations }, { onConflict: "ignore" }), null);
  equal([await db.cook.count(), await db.knife.count()], [1, 0]);
  const many = db.cook.insertMany([{ name: "x", ...relations }], { onConflict: "ignore" });
  await rejects(many, { code: "query" });
});

test("a failure undoes the whole call, and a transaction around it goes on", async ({ db }) => {
  const broken = {
    name: "mo",
    knives: create(marked("a")),
    dishes: create([{ title: "a" }, { title: "a" }]),
  };
  await rejects(db.cook.insert(broken), { code: "unique", model: "Dish" });
  await assertEmpty(db);
  await db.transaction(async () => {
    await rejects(db.cook.insert(broken), { code: "unique" });
    await db.cook.insert({ name: "al", knives: create(marked("a")) });
  });
  equal(pluck(await db.cook.findAll(), "name"), ["al"]);
  const undone = db.transaction(async () => {
    await db.tag.insert({ name: "t" });
    await rejects(db.cook.insert(broken, { onConflict: "rollback" }), { code: "unique" });
  });
  await rejects(undone, { code: "transaction" });
  equal(await db.tag.count(), 0);
});

test("bad input is refused with its path", async ({ db }) => {
  const refuses = (more, message) =>
    rejects(db.cook.insert({ name: "mo", ...more }), {
      code: "validation",
      model: "Cook",
      message,
    });
  const dishes = create([
    { title: "a" },
    { title: "b" },
    { title: "c", tags: linkOrCreate([{ name: 1 }]) },
  ]);
  const { issues, fields } = await refuses(
    { dishes },
    /^Cook\.dishes\[2\]\.tags\[0\]\.name must be text/,
  );
  equal([issues[0].path, fields], [["dishes", 2, "tags", 0, "name"], ["dishes[2].tags[0].name"]]);
  await refuses({ dishes: create([{ title: "a", price: "-1" }]) }, /dishes\[0\]\.price must be/);
  await refuses({ dishes: create([{ title: "a", cookId: 1 }]) }, /\[0\]\.cookId must be left out/);
  await refuses({ dishes: create({ title: "a", cook: link(1) }) }, /dishes\.cook must be left out/);
  await refuses({ mentorId: 1, mentor: link(1) }, /mentorId must be left out: mentor sets it/);
  await refuses({ dishes: create([null]) }, /dishes\[0\] must be an object, not null/);
  await refuses({ dishes: create({ title: "a" }, { title: "b" }) }, /go in one array/);
  await refuses({ dishes: link([{ title: "a" }]) }, /by \{ id \} or \{ cookId, title \}/);
  await refuses({ mentor: link(undefined) }, /mentor must identify one Cook.*not undefined/);
  await refuses({ mentor: link({ id: gt(0) }) }, /mentor\.id must be/);
  await refuses({ mentor: link({ id: 1, nmae: "x" }) }, /mentor\.nmae is not a known field/);
  await refuses({ mentor: link([1]) }, /takes no array/);
  await refuses({ mentor: null }, /is a relation/);
  await refuses({ knives: unlink([]) }, /new row/);
  await refuses({ dishes: [{ title: "a" }] }, /dishes\[0\] is a relation: give it create\(\)/);
  await refuses({ look: create({}) }, /Cook\.look/);
  const loop = { name: "x" };
  await refuses({ mentor: (loop.mentor = create(loop)) }, /nested more than/);
  await rejects(db.cook.insertMany([{ name: "a" }, { name: "b", dishes }]), { row: 1 });
  for (const knives of [unlink(), unlink(undefined), deleteLinked(), updateLinked({ mark: "x" })]) {
    await rejects(db.cook.update(1, { knives }), { code: "validation", message: /so it takes/ });
  }
  await assertEmpty(db);
});

test("no object acts as an operator, and Prisma's get our spelling", async ({ db }) => {
  const ours = {
    connect: "link",
    create: "create",
    connectOrCreate: "linkOrCreate",
    set: "setLinks",
    disconnect: "unlink",
  };
  for (const [theirs, name] of Object.entries(ours)) {
    await rejects(db.cook.insert({ name: "mo", knives: { [theirs]: marked("a") } }), {
      code: "validation",
      message: new RegExp(`Operators are functions: write ${name}\\(.*not \\{ ${theirs}:`),
    });
  }
  const body = JSON.parse(JSON.stringify({ name: "mo", knives: create(marked("a")) }));
  await rejects(db.cook.insert(body), { code: "validation", fields: ["knives"] });
  await rejects(db.cook.bulkInsert([{ name: "mo", knives: create([]) }]), {
    message: /Only insert/,
  });
  await assertEmpty(db);
});

test.secondConnection(
  "the number of statements does not grow with the rows",
  async ({ connect }) => {
    let count = 0;
    await using db = await connect({ encryption, log: () => count++ });
    async function statements(round, size) {
      const each = (make) => numbers(size).map((at) => make(`${round}-${at}`));
      const names = (prefix) => each((id) => ({ name: prefix + id }));
      await db.knife.insertMany(each((id) => ({ mark: `s${id}` })));
      await db.tag.insertMany(names("s"));
      const counts = [];
      const counting = async (call) => {
        count = 0;
        const result = await call();
        counts.push(count);
        return result;
      };
      const [cook] = await counting(() =>
        db.cook.insertMany(
          each((id) => ({
            name: id,
            mentor: create({ name: `m${id}` }),
            knives: [create({ mark: id }), link({ mark: `s${id}` })],
            dishes: create([
              {
                title: "a",
                tags: [linkOrCreate(named(id, `all${round}`)), link({ name: `s${id}` })],
                parts: create({ grams: 1, food: create({ id }), steps: create({ text: id }) }),
              },
            ]),
          })),
        ),
      );
      await counting(() =>
        db.knife.insertMany(each((id) => ({ mark: `k${id}`, cook: link(cook) }))),
      );
      const [dish] = await db.cook.load(cook, "dishes");
      const tags = [setLinks(names("s")), linkOrCreate(names("n")), create(names("c"))];
      await counting(() => db.dish.update(dish.id, { tags }));
      equal((await tagsOf(db, dish)).length, size * 3);
      await counting(() => db.dish.update(dish.id, { tags: unlink(names("n")) }));
      const knives = setLinks(each((mark) => ({ mark })));
      await counting(() => db.cook.upsert({ name: cook.name, knives }));
      equal((await knivesOf(db, cook)).length, size);
      return counts;
    }
    // The first round also learns how the database compares keys.
    await statements("a", 2);
    const few = await statements("b", 3);
    ok(few.every((each) => each > 0));
    equal(await statements("c", 301), few);
  },
);

test("callers may create and link the same rows at once, in any order", async ({ db }) => {
  const dish = await soup(db);
  for (const round of numbers(8)) {
    const tags = numbers(5).map((at) => ({ name: `t${round}-${at}` }));
    const write = (at) =>
      db.dish.insert({
        title: `d${at}`,
        cook: linkOrCreate({ name: `c${round}`, mentor: create({ name: `m${round}-${at}` }) }),
        tags: linkOrCreate(at % 2 ? tags : tags.toReversed()),
      });
    const dishes = await Promise.all(
      numbers(6).map((at) => (at < 3 ? write(at) : db.transaction(() => write(at)))),
    );
    equal(new Set(pluck(dishes, "cookId")).size, 1);
    for (const each of dishes) equal(await tagsOf(db, each), pluck(tags, "name"));
    const fresh = named(`u${round}`, `v${round}`);
    await Promise.all(
      dishes.map(({ id }, at) =>
        db.dish.update(id, { tags: linkOrCreate(at % 2 ? fresh : fresh.toReversed()) }),
      ),
    );
    await Promise.all(tags.map((tag) => db.dish.update(dish.id, { tags: setLinks([tag]) })));
    equal((await tagsOf(db, dish)).length, 1);
  }
  // A caller that lost a race has taken back the mentor that it made.
  equal([await db.cook.count(), await db.tag.count()], [17, 56]);
});

test(
  "a transaction that cannot see its rival's row starts again",
  async ({ db }) => {
    let attempts = 0;
    async function work() {
      await db.cook.count();
      if (attempts++ === 0) await db.outsideTransaction(() => db.tag.insert({ name: "hot" }));
      return soup(db, { tags: linkOrCreate(named("hot")) });
    }
    const dish = await db.transaction(work, { isolation: "repeatableRead", retries: 1 });
    equal([attempts, await tagsOf(db, dish)], [2, ["hot"]]);
  },
  { target: ["postgres", "mysql"], on: backendsWith("secondConnection") },
);

test(
  "a large tree is split at the limit on parameters",
  async ({ db }) => {
    const dishes = numbers(17_000).map((at) => ({ title: `d${at}` }));
    const cook = await db.cook.insert({ name: "mo", dishes: create(dishes) });
    equal(pluck(await db.cook.load(cook, "dishes"), "title"), pluck(dishes, "title"));
  },
  { on: backends },
);

test.run();
