import { deepStrictEqual as equal } from "node:assert/strict";
import * as dsm from "../../runtime/index.js";
import { conformance, person, pluck, rejects } from "../support/conformance.js";

const { and, between, contains, every, gt, has, ne, none, not, oneOf, or, skip, some } = dsm;

const test = conformance();

const fill = (db) =>
  db.player.insertMany(["ann", "bob", "cy"].map((name, score) => person(name, { score })));

test("a skipped condition is as if it had not been written", async ({ db }) => {
  await fill(db);
  const names = async (filter) =>
    pluck(await db.player.query().where(filter).execute(), "name").join();
  for (const filter of [
    skip,
    { name: skip },
    { name: ne(skip), score: gt(skip), email: contains(skip), id: oneOf(skip) },
    { home: { city: skip } },
    not({ name: skip }),
    or({ name: skip }, { score: between(skip, skip) }),
    { items: some({ tags: has(skip) }), usages: none(skip), pupils: every({ name: skip }) },
  ]) {
    equal(await names(filter), "ann,bob,cy");
  }
  equal(await names({ name: skip, score: between(1, skip) }), "bob,cy");
  equal(await names(or({ name: skip }, { score: 1 })), "bob");
  equal(await names(not(and({ name: skip }, { score: 1 }))), "ann,cy");
  await rejects(names({ nope: skip }), { fields: ["nope"] });
  await rejects(names({ score: oneOf([1, skip]) }), { fields: ["score"] });
  for (const score of [undefined, gt(undefined), oneOf(undefined), ne(undefined)]) {
    await rejects(names({ score }), { fields: ["score"], message: /undefined.*\?\? skip/ });
  }
});

test("a write whose every filter is skipped is refused", async ({ db }) => {
  await fill(db);
  const skipped = db.player
    .query()
    .where({ id: skip })
    .where(or({ name: skip }));
  const refusal = { code: "query", message: /Every filter was skipped/ };
  await rejects(skipped.delete(), refusal);
  await rejects(skipped.update({ score: 9 }), refusal);
  await rejects(skipped.limit(1).delete(), refusal);
  await db.project.delete((await db.project.insert({ slug: "a" })).id);
  await rejects(db.project.query().onlyDeleted().where({ id: skip }).hardDelete(), refusal);
  await rejects(db.project.query().where({ id: skip }).restore(), refusal);
  equal(await db.project.query().onlyDeleted().count(), 1);
  equal(await skipped.where({ score: 0 }).delete(), 1);
  equal(await skipped.updateAll({ score: 9 }), 2);
});

test("skip is no value to store", async ({ db }) => {
  for (const field of ["text", "json", "stats"]) {
    await rejects(db.sample.insert({ [field]: skip }), { code: "validation" });
  }
  equal(await db.sample.count(), 0);
});

test("when applies its function to any value but false, null and undefined", async ({ db }) => {
  await fill(db);
  const above = (least) =>
    db.player.query().when(least, (q, score) => q.where({ score: gt(score) }));
  for (const absent of [false, null, undefined]) equal(await above(absent).count(), 3);
  equal([await above(0).count(), await above(1).count()], [2, 1]);
  await rejects(above(null).delete(), { code: "query" });
  await rejects(() => db.player.query().when(true, () => {}), { message: /must return/ });
  await rejects(() => db.player.query().when(true, () => db.item.query()), { code: "query" });
  await rejects(() => db.player.query().when(false, { name: "ann" }), { code: "query" });
});

test.run();
