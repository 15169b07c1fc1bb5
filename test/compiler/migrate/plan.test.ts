import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  cipherLabels,
  emptyMigrationFiles,
  migrationFiles,
} from "../../../compiler/migration-planner/index.js";
import { migrationDiagnostics, missingScripts } from "../../support/compiler.js";
import { historyOf, merged, migrationOf, plan, record, schemaOf } from "./support/history.js";

const player = (fields) => `model Player { id: int @id  ${fields} }`;

/** Each diagnostic as its code, the text that it points at, its message and its help. */
function diagnose(recorded, text) {
  return migrationDiagnostics(schemaOf(text), recorded).map(({ code, location, message, help }) =>
    [code, text.slice(location.start, location.end), message, help].join(" | "),
  );
}

function risks(before, after, target) {
  const { up } = plan(after, historyOf(before)).targets.find((item) => item.target === target);
  return [...new Set(up.flatMap((step) => step.risks))].sort();
}

test("each step is judged", () => {
  for (const [before, after, onSqlite, onPostgres = onSqlite] of [
    ["", "a: int?", []],
    ["", "a: int = 1", []],
    ["a: int", "b: int @was(a)", []],
    ["a: string(5)", "a: string(9)", ["locks"], []],
    ["a: int = 1", "a: int = 2", ["locks"], []],
    ["", "a: int", ["mayFail"]],
    ["a: int", "a: int @index", ["locks"]],
    ["a: int", "a: int @unique", ["locks", "mayFail"]],
    ["a: int?", "a: int", ["locks", "mayFail"]],
    ["a: long", "a: int", ["locks", "mayFail"]],
    ["a: bigint", "a: long", ["mayFail"]],
    ["a: int", "", ["destroys", "locks"], ["destroys"]],
  ]) {
    const found = ["sqlite", "postgres"].map((t) => risks(player(before), player(after), t));
    assert.equal(found, [onSqlite, onPostgres], `${before} -> ${after}`);
  }
});

test("a change that no database would notice owes nothing", () => {
  const recorded = historyOf(player("name: string  big: long"));
  assert.not(
    plan(
      player('nick: string @column("name") @email @label("N")  big: bigint  x: int @ignore'),
      recorded,
    ).owed,
  );
});

test("a doc comment changes only databases that keep comments", () => {
  const { targets } = plan(`/// Plays.\n${player("")}`, historyOf(player("")));
  assert.equal(
    targets.map(({ up }) => up.flatMap((step) => step.statements)),
    [[], [`COMMENT ON TABLE "player" IS 'Plays.'`]],
  );
});

test("a loss is a warning at its place", () => {
  const recorded = historyOf(
    `${player("a: bytes  b: int  c: date  d: int @computed(id + 1)")} model Old { x: uuid @id }`,
  );
  const found = diagnose(recorded, player("a: int?  b: int @computed(id * 2)"));
  assert.equal(
    found.map((line) => line.replace(/ \| If that is meant.*--allow-destructive`\.$/, "")),
    [
      "data-loss |  | The model Old is dropped, with all its rows.",
      "data-loss | Player | Player.c is dropped, with all its values.",
      "data-loss | a | Player.a loses its values, because bytes does not convert to int.",
      "data-loss | b | Player.b becomes computed, which replaces its stored values.",
    ],
  );
});

test("a drop beside a similar add shows the @was to write", () => {
  const recorded = historyOf(
    `enum Rank { low } ${player("title: string  age: int")} model Clan { id: int @id  motto: string }`,
  );
  const text = `enum Rank { base } ${player("years: int  name: string")} model Guild { id: int @id  motto: string }`;
  const found = diagnose(recorded, text);
  assert.match(found[0], /^data-loss \| Guild \|.*`@@was\(Clan\)` on `Guild`/);
  assert.match(found[1], /^data-loss \| name \|.*`@was\(title\)` on `name`/);
  assert.match(found[2], /^data-loss \| years \|.*`@was\(age\)` on `years`/);
  assert.match(found[3], /^possible-rename \| base \|.*`@was\(low\)` on `base`/);
  const confirmed = plan(text, recorded, { renames: plan(text, recorded).renameCandidates });
  assert.equal([confirmed.diagnostics, confirmed.renameCandidates], [[], []]);
});

test("a renamed embedded field is one question, and unlike things are none", () => {
  const type = "type A { street: string  city: string }";
  const questions = (after) =>
    plan(
      type + player(after),
      historyOf(type + player("home: A  born: date")),
    ).renameCandidates.map((c) => c.question);
  assert.equal(questions("house: A  score: int"), ["Was Player.home renamed to Player.house?"]);
});

test("a change to a json<T> that strands its documents is a loss", () => {
  const schema = (fields, members = "dark, light") =>
    `enum Theme { ${members} } type Font { size: int } type Prefs { ${fields} } ${player("prefs: json<Prefs>")}`;
  const fields = "theme: Theme  font: Font?  next: json<Prefs>?";
  const recorded = historyOf(schema(fields));
  const harmless = plan(schema(`${fields}  a: int?  b: int = 1`, "dark, light, auto"), recorded);
  assert.equal(harmless.losses, []);
  assert.equal(
    harmless.targets[0].up.map(({ summary, cosmetic }) => [summary, cosmetic]),
    [["Change the type inside Player.prefs.", true]],
  );
  const reworded = schema("next: json<Prefs>?  font: Font?  theme: Theme");
  assert.not(plan(reworded.replaceAll("Prefs", "Options"), recorded).owed);
  for (const [text, reason] of [
    [schema(fields.replace("font: Font?", "")), "(font is gone)"],
    [schema(`${fields}  lang: string`), "(lang is now required)"],
    [schema(fields.replace("Font?", "Font")), "(font is now required)"],
    [schema(fields.replace("json<Prefs>?", "json<Font>?")), "(next.theme is gone;"],
    [schema(fields, "dark, pale @was(light)"), "(theme holds other values)"],
    [schema(fields).replace("size: int", "size: string"), "(font.size holds other values)"],
  ]) {
    const planned = plan(text, recorded);
    assert.match(planned.losses[0].message, `Player.prefs no longer fit their type ${reason}`);
    assert.match(
      migrationFiles(planned)[0].text,
      `-- dsm:destructive ${planned.losses[0].message}`,
    );
  }
});

test("a default does not stand in for the nulls that documents hold", () => {
  const schema = (field) => `type A { ${field} } ${player("a: json<A[]>")}`;
  const losses = (from, to) => plan(schema(to), historyOf(schema(from))).losses.length;
  assert.is(losses("n: int?", "n: int = 1"), 1);
  assert.is(losses("n: int = 1", "n: int"), 1);
  assert.is(losses("n: int", "n: int = 1"), 0);
});

test("a snapshot lists each document type once, and branches may both change one", () => {
  const schema = (a, b) =>
    `type A { x: json<B>? ${a} } type B { y: json<A[]> ${b} } type Unused { z: int }
     ${player("one: json<A>  two: json<A>")}`;
  const base = historyOf(schema("", ""));
  assert.equal(
    JSON.parse(base[0].snapshot).types.map(({ name }) => name),
    ["A", "B"],
  );
  const both = merged(record(base, schema("p: int?", "")), record(base, schema("q: int?", "")));
  assert.not(plan(schema("p: int?  q: int?", ""), both).owed);
  assert.match(plan(schema("p: int?", ""), both).losses[0].message, "(q is gone)");
});

test("a @was that SQL cannot follow into documents is a loss", () => {
  for (const [more, column] of [
    ["next: json<A>?", "a: json<A>"],
    ["", "a: json<A> @encrypted"],
    ["", "a: json<A>[]"],
  ]) {
    const schema = (fields) => `type A { ${fields} ${more} } ${player(column)}`;
    const swapped = schema("x: int @was(y)  y: int @was(x)");
    const { losses } = plan(swapped, historyOf(schema("x: int  y: int")));
    assert.match(losses[0].message, "SQL cannot follow the @was");
  }
});

test("a branch that renames a key conflicts with one that stores that type anew", () => {
  const schema = (field, more) => `type A { ${field} } ${player(`a: json<A> ${more}`)}`;
  const base = historyOf(schema("x: int", ""));
  const [renaming, adding] = [schema("y: int @was(x)", ""), schema("x: int", "b: json<A>?")];
  const { diagnostics } = plan(renaming, merged(record(base, renaming), record(base, adding)));
  assert.match(diagnostics[0].message, "the keys inside");
});

test("PostgreSQL refuses a reference from text to a native uuid when it is compiled", () => {
  const uuid = '@native(postgres: "uuid")';
  const schema = (native) =>
    `model P { id: string @id ${uuid} } ${player(`pId: string ${native} @references(P)`)}`;
  assert.throws(() => schemaOf(schema("")), /`uuid` column at one end/);
  assert.ok(schemaOf(schema(uuid)));
});

test("a unique index that is only renamed cannot fail", () => {
  const recorded = historyOf(player("a: string @unique"));
  const risks = (field) => plan(player(field), recorded).targets[0].up.at(-1).risks;
  assert.equal(risks("b: string @unique @was(a)"), ["locks"]);
  assert.equal(risks("b: string @unique @was(a) @collate(nocase)"), ["mayFail", "locks"]);
});

test("a damaged snapshot is an error that says what is wrong", () => {
  const [first] = historyOf(`enum E { a } ${player("e: E")}`);
  for (const [damage, fault] of [
    [(text) => text.slice(0, 40), "is not valid JSON"],
    [(text) => `<<<<<<< HEAD\n${text}`, "unfinished merge"],
    [() => "null", "has no format version"],
    [(text) => text.replace('"version": 1', '"version": 99'), "needs a newer dsmc"],
    [
      (text) => text.replace('"kind": "int"', '"kind": "integer"'),
      "`tables[0].columns[0].type.kind`",
    ],
    [(text) => text.replace('"name": "E"', '"name": "F"'), "lacks `E`"],
  ]) {
    const { diagnostics, targets } = plan(player(""), [
      { ...first, snapshot: damage(first.snapshot) },
    ]);
    assert.equal([diagnostics.map(({ code }) => code), targets], [["invalid-snapshot"], []]);
    assert.match(diagnostics[0].message, fault);
    assert.is(diagnostics[0].location.file, `${first.folder}/snapshot.json`);
  }
});

test("a snapshot reads the same with a byte-order mark and CRLF", () => {
  const [first] = historyOf(player("a: int"));
  const snapshot = `\uFEFF${first.snapshot.replaceAll("\n", "\r\n")}`;
  const { owed, diagnostics } = plan(player("a: int"), [{ ...first, snapshot }]);
  assert.equal([owed, diagnostics], [false, []]);
});

test("a migration whose parent is gone is an error", () => {
  const [first, second] = historyOf(player(""), player("a: int?"));
  const [{ code, message }] = plan(player("a: int?"), [second]).diagnostics;
  assert.is(code, "missing-migration");
  assert.match(message, first.name);
});

test("a target added later gets the scripts that it would have had", () => {
  const steps = [player("a: int"), player("b: long @was(a)  c: int @backfill(id)")];
  const recorded = historyOf(...steps.map((text) => `database D { targets: [sqlite] } ${text}`));
  assert.equal(
    plan(steps[1], recorded).diagnostics.map(({ code }) => code),
    ["missing-script"],
  );
  assert.equal(
    missingScripts(schemaOf(steps[1]), recorded),
    historyOf(...steps).flatMap((migration, index) =>
      ["up", "down"].map((way) => ({
        path: `${recorded[index].name}/postgres.${way}.sql`,
        text: migration[way].postgres,
      })),
    ),
  );
});

test("an empty migration leaves a change of the schema owed", () => {
  const recorded = historyOf(player(""));
  const empty = migrationOf(emptyMigrationFiles(schemaOf(player("a: int?")), recorded));
  const scripts = (history) => migrationFiles(plan(player("a: int?"), history)).slice(0, -1);
  assert.equal(scripts([...recorded, empty]), scripts(recorded));
  assert.equal(plan(player(""), [...recorded, empty]).parents, [empty.name]);
});

test("a cipher label outlives renames, and is never shared", () => {
  const labels = (text, recorded) =>
    [...cipherLabels(schemaOf(text), recorded)].map(([{ name }, label]) => `${name} ${label}`);
  let recorded = historyOf(player("pin: string? @encrypted"));
  const renamed = "model User { id: int @id  code: string? @encrypted @was(pin)  @@was(Player) }";
  assert.equal(labels(renamed, recorded), ["code player.pin"]);
  recorded = record(recorded, renamed);
  const later = `model User { id: int @id  code: string? @encrypted } ${player("pin: string? @encrypted")}`;
  assert.equal(labels(later, recorded), ["code player.pin", "pin player.pin#2"]);
  assert.equal(labels(later, record(recorded, later)), labels(later, recorded));
});

test("a target added later undoes a rename, even beside something that it cannot say", () => {
  const cash = (field) => player(`cash: decimal(30, 2) @check(cash * cash > 0)  ${field}`);
  const versions = ["name: string", "nick: string @was(name)"].map(cash);
  const recorded = historyOf(
    ...versions.map((text) => `database D { targets: [postgres] } ${text}`),
  );
  const today = schemaOf(player("cash: decimal(30, 2)  nick: string"));
  const { path, text } = missingScripts(today, recorded).at(-1);
  assert.match(path, "sqlite.down.sql");
  assert.match(text, 'RENAME COLUMN "nick" TO "name"');
});

test.run();
