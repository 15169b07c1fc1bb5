import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { conformance, rejects } from "../support/conformance.js";
import { fixtureFiles } from "../support/project.js";

const test = conformance({ schema: fixtureFiles("spells"), tables: ["spell", "caster"] });

const burn = { kind: "Burn", turns: 1, element: "fire", power: null };

test("a mixin's key, reference, constraints and attributes work in each model", async ({ db }) => {
  const caster = await db.caster.insert({ name: "ann" });
  const spell = await db.spell.insert({ name: "ann", casterId: caster.id });
  ok(spell.createdAt instanceof Date);
  equal(await db.spell.load(spell, "caster"), caster);
  for (const [model, repository] of [
    ["Caster", db.caster],
    ["Spell", db.spell],
  ]) {
    await rejects(repository.insert({ name: "ann" }), { code: "unique", model, fields: ["name"] });
    await rejects(repository.insert({ name: "a" }), { code: "check", model });
  }
  await db.caster.delete(caster.id);
  equal([await db.spell.count(), await db.spell.withDeleted().count()], [0, 1]);
});

test("each variant comes back with its own fields' types and defaults", async ({ db }) => {
  const heal = { kind: "Heal", amount: 2, until: new Date(5) };
  const strong = { kind: "Burn", turns: 3, element: "ice", power: 2n ** 60n };
  const chain = { kind: "Chain", first: heal, rest: [{ kind: "Stun" }, strong] };
  const { id, effect } = await db.spell.insert({ name: "all", extras: [chain, { kind: "Burn" }] });
  equal(effect, burn);
  equal((await db.spell.findById(id)).extras, [chain, burn]);
  equal((await db.spell.update(id, { effect: heal })).effect, heal);
  equal(await db.spell.casting({ name: "all", effect: chain }), chain);
  await db.seed();
  equal((await db.spell.query().where({ name: "daze" }).first()).effect, {
    kind: "Chain",
    first: { kind: "Stun" },
    rest: [],
  });
});

test("a variant is stored with its kind, and with nothing of the one before", async ({
  db,
  sql,
}) => {
  const { id } = await db.spell.insert({ name: "one", effect: { kind: "Heal", amount: 2 } });
  await db.spell.update(id, { effect: { kind: "Burn" } });
  const [{ effect }] = await sql("select effect from spell");
  equal(typeof effect === "string" ? JSON.parse(effect) : effect, { ...burn, element: "F" });
  await sql(`update spell set effect = '{"kind":"Freeze"}'`);
  await rejects(db.spell.findById(id), {
    code: "decode",
    message: /Spell.effect.kind must be one of Heal, Burn, Stun, Chain/,
  });
  equal((await db.spell.update(id, { effect: { kind: "Stun" } })).effect, { kind: "Stun" });
});

test("a filter looks inside a union", async ({ db }) => {
  const effects = [{ kind: "Heal", amount: 2 }, { kind: "Heal", amount: 3 }, { kind: "Stun" }];
  await db.spell.insertMany(effects.map((effect, at) => ({ name: `n${at}`, effect })));
  const count = (effect) => db.spell.query().where({ effect }).count();
  equal([await count({ kind: "Heal" }), await count({ kind: "Heal", amount: 3 })], [2, 1]);
});

test("a value that fits no variant is refused with its path", async ({ db }) => {
  const cases = [
    [{ amount: 2 }, ["kind"]],
    [{ kind: "constructor" }, ["kind"]],
    ["Stun", []],
    [{ kind: "Heal" }, ["amount"]],
    [{ kind: "Stun", amount: 2 }, ["amount"]],
    [
      { kind: "Chain", first: burn, rest: [burn, { kind: "Burn", turns: 0 }] },
      ["rest", 1, "turns"],
    ],
  ];
  for (const [effect, path] of cases) {
    const { issues } = await rejects(db.spell.insert({ name: "bad", effect }), {
      code: "validation",
      fields: ["effect"],
    });
    equal(
      issues.map((issue) => issue.path),
      [["effect", ...path]],
    );
  }
  equal(await db.spell.count(), 0);
});

test(
  "a JSON Schema has one object for each variant",
  ({ generated }) => {
    const { jsonSchema } = generated.spellValidators.insert["~standard"];
    const { oneOf } = jsonSchema.input({ target: "draft-2020-12" }).$defs.type0;
    equal(
      oneOf.map(({ properties, required }) => [properties.kind.enum, required]),
      [
        [["Heal"], ["kind", "amount"]],
        [["Burn"], ["kind"]],
        [["Stun"], ["kind"]],
        [["Chain"], ["kind", "first"]],
      ],
    );
  },
  { target: "postgres" },
);

test.run();
