import { basename } from "node:path";
import { format } from "prettier";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { diagramOf } from "../../../compiler/diagram/diagram.js";
import { describeForm } from "../../../compiler/emit/forms/describe-form.js";
import * as ide from "../../../compiler/ide/index.js";
import { dropUnknownMembers } from "../../../compiler/tools/transfer/import/unknown-members.js";
import plugin from "../../../grammar/prettier/index.js";
import { FormModel } from "../../../runtime/forms/form-model.js";
import { check } from "../../support/compiler.js";
import { cursorIn, edited, shopAt } from "../../support/ide.js";
import { schemasIn } from "../../support/syntax.js";

const files = schemasIn("spells");
const at = (marked) => cursorIn(shopAt(marked, files));
const checked = (texts) => check(Object.entries(texts).map(([path, text]) => ({ path, text })));
const labels = (text) =>
  ide.complete(cursorIn({ ...files, "new.dsm": text })).items.map(({ label }) => label);
const formatted = (text) =>
  format(text, { filepath: "schema.dsm", plugins: [plugin], printWidth: 100 });

function marked({ analysis }, { file, start, end }) {
  return `${basename(file)} ${analysis.trees.get(file).source.text.slice(start, end)}`;
}

test("the new words are still names", () => {
  const { schema, diagnostics } = checked({
    "a.dsm": `
      mixin with { with: union = mixin }
      enum union { mixin, with, union }
      model mixin with with { mixin: int @id  union: int  secret: int
        query mixin(with: int) { select mixin, secret from mixin mixin where mixin.union = :with }
        query union() { select mixin from mixin union select secret from mixin }
      }
      seed mixin { mixin { mixin: 1, union: 2, secret: 3, with: union } }`,
  });
  assert.equal(diagnostics, []);
  assert.equal(
    schema.models.get("mixin").fields.map(({ name }) => name),
    ["with", "mixin", "union", "secret"],
  );
});

test("a mistake in a mixin is shown in its file, with the model that it is one for", () => {
  const texts = {
    "a.dsm": "model A with M {}",
    "b.dsm": "\nmixin M { id: int @id @unique(where: gone > 1) @@title(lost) }",
  };
  const text = ({ file, start, end }) => `${file} ${texts[file].slice(start, end)}`;
  const found = checked(texts).diagnostics.map(({ location, related }) =>
    [location, related[0].location].map(text),
  );
  assert.equal(found, [
    ["b.dsm gone", "a.dsm M"],
    ["b.dsm lost", "a.dsm M"],
  ]);
});

test("the formatter lays out mixins and unions", async () => {
  for (const text of Object.values(files)) assert.fixture(await formatted(text), text);
  assert.fixture(
    await formatted("model A WITH B ,/* c */C,{}union U{A B}union V{\nA // a\n}"),
    "model A with B, /* c */ C {}\n\nunion U { A, B }\n\nunion V {\n  A, // a\n}\n",
  );
});

test("completion offers mixins, variants and their fields", () => {
  assert.equal(labels("model A with Named, ‸ {}"), ["Keyed", "Owned", "Timed"]);
  assert.equal(labels("union U { Heal, ‸ }"), ["Burn", "Stun", "Chain"]);
  assert.ok(labels("model A { e: json<‸> }").includes("Effect"));
  assert.equal(labels("mixin M with Named { @@index([‸]) }").slice(0, 2), ["name", "id"]);
  const attributes = labels("mixin M { @@‸ }");
  assert.ok(attributes.includes("@@audit") && !attributes.includes("@@table"));
  assert.equal(labels("seed s { Spell { effect: { kind: ‸ } } }"), [
    "Heal",
    "Burn",
    "Stun",
    "Chain",
  ]);
  assert.equal(labels("seed s { Spell { effect: { kind: Burn, ‸ } } }"), [
    "element",
    "power",
    "turns",
  ]);
});

test("hover, definition, references and the outline know them", () => {
  assert.match(ide.hover(at("Spell with Na‸med")).markdown, "mixin Named with Keyed");
  assert.match(ide.hover(at("where na‸me")).markdown, "name: string\n");
  assert.match(
    ide.hover(at("first: Eff‸ect")).markdown,
    '| { kind: "Heal"; amount: number; until: Date | null }',
  );
  const cursor = at("where na‸me");
  assert.is(marked(cursor, ide.definition(cursor)), "shared.dsm name");
  assert.is(ide.references(cursor).length, 5);
  assert.equal(
    ide.searchSymbols(cursor.analysis, "casterId").map(({ owner }) => owner.name),
    ["Owned"],
  );
  const kinds = ide.outline(cursor.file).map(({ kind, name }) => `${kind} ${name}`);
  assert.ok(kinds.includes("union Effect"));
});

test("a rename reaches every file", () => {
  const cases = [
    ["Named with Ke‸yed", /Keyed/g],
    ["{ Heal, Bu‸rn", /Burn/g],
    ["union Eff‸ect", /Effect/g],
    ["length(na‸me)", /(?<!casting\(|:)\bname\b/g],
  ];
  for (const [place, pattern] of cases) {
    const cursor = at(place);
    const expected = Object.entries(files).map(([name, text]) => [
      name,
      text.replace(pattern, "Next"),
    ]);
    assert.equal(edited(cursor, ide.rename(cursor, "Next")), Object.fromEntries(expected));
  }
});

test("the diagram has a mixin's fields and references in each model", () => {
  const { entities, links } = diagramOf(checked(files).schema);
  assert.equal(
    entities[1].rows.slice(0, 4).map(({ name, type }) => `${name}: ${type}`),
    ["id: int", "name: string(40)", "casterId: int?", "effect: json<Effect>"],
  );
  assert.equal(
    links.map(({ from, to }) => [from, to]),
    [["Spell", "Caster"]],
  );
});

test("a form describes a union's variants, and converts and checks each", () => {
  const { schema } = checked(files);
  const form = describeForm(schema, schema.models.get("Spell"));
  assert.equal(form.shapes[0].variants[1], {
    name: "Burn",
    label: "Burn",
    help: "Harm that lasts.",
  });
  const model = new FormModel(form);
  assert.equal(model.column("effect").field.default, { kind: "Burn", element: "fire" });
  const read = (effect) => model.fromPlain({ effect }, "update");
  const plain = { kind: "Chain", first: { kind: "Burn", power: "7" } };
  const { row, problems } = read(plain);
  assert.equal([row.effect.first.power, problems, model.toPlain(row).effect], [7n, [], plain]);
  assert.is(read({ kind: "Heal" }).problems[0].message, "amount is required");
  assert.match(
    read({ kind: "Chain", first: {} }).problems[0].message,
    "first, kind must be one of Heal",
  );
  const wider = { effect: { ...plain, amount: 1, first: { ...plain.first, first: 1 } } };
  dropUnknownMembers(form, wider);
  assert.equal(wider.effect, plain);
});

test.run();
