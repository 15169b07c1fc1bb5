import { test } from "uvu";
import * as assert from "uvu/assert";
import { among, mysql, postgres, sqlite } from "../../support/backends.js";
import { assertHas, pulledFrom, withRepositories } from "./support.js";

for (const [backend, key, referrer] of [
  [sqlite, "text collate nocase", "text"],
  [sqlite, "decimal(10, 2)", "real"],
  [postgres, 'text collate "sv-x-icu"', "text"],
  [postgres, "numeric(10, 2)", "numeric(14, 4)"],
].filter(([backend]) => among([backend]).length > 0)) {
  test(`${backend.name}: a reference from ${referrer} to ${key} costs no table`, async () => {
    const result = await pulledFrom(
      backend,
      `create table team (code ${key} primary key);
       create table member (id integer primary key, team ${referrer} references team (code))`,
    );
    assert.equal([...result.schema.models.keys()].sort(), ["Member", "Team"]);
    assert.match(result.leftOut.join("\n"), /foreign key .* of member: `team` is .*`Team.code` is/);
  });
}

for (const [backend, type, values] of [
  [sqlite, "text", ["'2024-01-01 10:00:00'", "'2024-01-02 10:00:00'"]],
  [sqlite, "uuid", ["'0f8fad5b-d9cb-469f-a165-70867728950e'", "'none'"]],
  [sqlite, "", ["1", "2.5"]],
  [mysql, "tinyint(1)", ["1", "2"]],
  [mysql, "bigint unsigned", ["1", "18446744073709551615"]],
].filter(([backend]) => among([backend]).length > 0)) {
  test(`${backend.name}: a reference to ${type} with ${values[1]} takes the type of its target`, async () => {
    const result = await pulledFrom(
      backend,
      `create table team (code ${type} not null primary key);
       create table coach (code ${type} not null primary key, foreign key (code) references team (code));
       create table note (id integer primary key, code ${type}, foreign key (code) references coach (code));
       insert into team values (${values.join("), (")}); insert into coach values (${values[0]})`,
    );
    assert.equal(result.leftOut, []);
    const types = [...result.schema.models.values()].map(({ columns }) => columns.at(-1).type);
    assert.equal(types, [types[0], types[0], types[0]]);
  });
}

for (const backend of among([sqlite])) {
  test("sqlite: a reference with values that its target's type lacks stays readable", async () => {
    const result = await pulledFrom(
      backend,
      `create table team (id integer primary key);
       pragma foreign_keys = off;
       create table note (id integer primary key, team integer references team);
       insert into team values (1); insert into note values (1, '')`,
    );
    const rows = await withRepositories(result.text, result.url, (db) => db.note.findAll());
    assert.equal(rows, [{ id: 1, team: "" }]);
  });
}

for (const backend of among([postgres])) {
  test("postgres: a numeric with a negative scale costs no table", async () => {
    const result = await pulledFrom(
      backend,
      "create table town (id int primary key, size numeric(3, -2)); insert into town values (1, 1234)",
    );
    assertHas(result, 'size: string? @native(postgres: "numeric(3,-2)")');
    const rows = await withRepositories(result.text, result.url, (db) => db.town.findAll());
    assert.equal(rows, [{ id: 1, size: "1200" }]);
  });
}

test.run();
