import * as assert from "uvu/assert";
import { historyOf } from "./support/history.js";
import { scenarios } from "./support/scenario.js";

const HEAL = "type Heal { amount: int }";
const BURN = "type Burn { turns: int }";
const spell = (types, shape = "Effect") =>
  `${types} model Spell { id: int @id  effect: json<${shape}> }`;
const both = `${HEAL} ${BURN} union Effect { Heal, Burn }`;

scenarios("mixins and unions", (test) => {
  test("moving fields and attributes into mixins owes no migration", async (s) => {
    const own = "id: int @id @auto  @@audit";
    const shared =
      "teamId: int? @references(Team)  rank: int = 0 @check(rank >= 0)  @@index([rank desc, teamId])";
    await s.migrate(`
      model Team { name: string  ${own} }
      model Player { name: string  @@check(length(name) > 0)  @@index([name])  ${shared}  ${own} }`);
    const moved = s.plan(`
      mixin Keyed { ${own} }
      mixin Ranked with Keyed { ${shared} }
      model Team with Keyed { name: string }
      model Player with Ranked { name: string  @@check(length(name) > 0)  @@index([name]) }`);
    assert.not(moved.owed);
  });

  test("a rename in a mixin keeps the data of each model", async (s) => {
    const schema = (field) =>
      `mixin M { id: int @id  ${field} } model A with M {} model B with M {}`;
    await s.migrate(schema("x: int"));
    await s.run("INSERT INTO a VALUES (1, 5)");
    await s.run("INSERT INTO b VALUES (1, 6)");
    await s.migrate(schema("y: int @was(x)"));
    assert.equal(await s.rows("SELECT a.y, b.y FROM a, b"), ["5|6"]);
  });

  test("a change that strands a union's documents is a loss", async (s) => {
    await s.migrate(spell(both));
    const losses = (...schema) =>
      s
        .plan(spell(...schema))
        .losses.map(({ message }) => message)
        .join();
    assert.match(losses(`${HEAL} union Effect { Heal }`), "the variant Burn is gone");
    assert.match(losses(both.replaceAll("Burn", "Sear")), "the variant Burn is gone");
    assert.match(
      losses(both.replace("turns: int", "turns: int  heat: int")),
      "Burn.heat is now required",
    );
    assert.match(
      losses(both.replace("turns: int", "turns: bool")),
      "Burn.turns holds other values",
    );
    assert.match(losses(both, "Heal"), "the variant Burn is gone");
    assert.not(
      s.plan(spell(both.replace("Effect { Heal, Burn }", "Result { Burn, Heal }"), "Result")).owed,
    );
    const wider = `${HEAL} ${BURN} type Stun {} union Effect { Heal, Burn, Stun }`;
    assert.equal(losses(wider), "");
    await s.migrate(spell(wider));
    assert.match(losses(both), "the variant Stun is gone");
  });

  test("a type that becomes a variant is a loss, and only a union needs version 2", async (s) => {
    await s.migrate(spell(both, "Heal"));
    assert.match(
      s
        .plan(spell(both))
        .losses.map(({ message }) => message)
        .join(),
      "kind is now required",
    );
    const histories = [spell(both, "Heal"), spell(both)].map((text) => historyOf(text));
    assert.equal(
      histories.map(([{ snapshot }]) => JSON.parse(snapshot).version),
      [1, 2],
    );
  });

  test("@was renames a key in its variant, unless another variant has that key", async (s) => {
    const text = s.target === "mysql" ? "CHAR" : "TEXT";
    const stored = async () =>
      JSON.parse((await s.rows(`SELECT CAST(effect AS ${text}) FROM spell`))[0]);
    const before = [
      { kind: "Heal", amount: 2 },
      { kind: "Burn", turns: 3 },
    ];
    await s.migrate(spell(both, "Effect[]"));
    await s.run(`INSERT INTO spell VALUES (1, '${JSON.stringify(before)}')`);
    const renamed = (name) =>
      spell(both.replace("amount: int", `${name}: int @was(amount)`), "Effect[]");
    assert.match(
      s
        .plan(renamed("turns"))
        .losses.map(({ message }) => message)
        .join(),
      "SQL cannot follow the @was here",
    );
    assert.equal(s.plan(renamed("points")).losses, []);
    await s.migrate(renamed("points"));
    assert.equal(await stored(), [{ kind: "Heal", points: 2 }, before[1]]);
    await s.undo();
    assert.equal(await stored(), before);
  });
});
