import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { databaseFunctions, portableFunctions } from "../../compiler/check/expressions/index.js";
import { dialects } from "../../compiler/dialects/index.js";
import { CONSTRUCTS } from "../../compiler/schema/constructs/index.js";
import { describeFieldType } from "../../compiler/schema/describe-type.js";
import { checkText, codesOf, SCHEMA_FILE, schemaOf } from "../support/check.js";
import { fixtureFiles } from "../support/project.js";
import { repositoryRoot } from "../support/scratch.js";
import { ALL_TARGETS, forTargets } from "./support/targets.js";

const MODELS = `
  model A { id: int @id  name: string  note: string?  price: decimal(10, 2) }
  model B { id: int @id  aId: int? @references(A) }
  view V { select name from A }
`;

const queryOf = (sql) => schemaOf(`${MODELS} query q() { ${sql} }`).queries[0];

test("infers each column's type, and whether it can be null", () => {
  for (const [sql, expected] of [
    ["select a.id, b.id as b from A a left join B b on b.aId = a.id", "int, int?"],
    ["select a.id, b.id as b from A a right join B b on b.aId = a.id", "int?, int"],
    [
      "select s.name, b.id from B b left join (select id, name from A) s on s.id = b.aId",
      "string?, int",
    ],
    ["select id, name from A full join B using (id)", "int, string?"],
    [
      "select count(*), sum(id), avg(id), max(price) from A",
      "long, long?, float?, decimal(10, 2)?",
    ],
    [
      "select sum(price), max(note), min(id) filter (where id > 1) from A group by name",
      "decimal(18, 2), string?, int?",
    ],
    ["select (select count(*) from B) as a, (select id from B limit 1) as b", "long, int?"],
    ["select coalesce(note, name), case when id > 1 then name end as b from A", "string, string?"],
    ["select case when note is null then '' else note end as a from A", "string"],
    ["select note from A where note is not null and id > 1", "string"],
    ["select note from A where note is not null or id > 1", "string?"],
    [
      "select id + 1 as a, id / 2 as b, 2 / id as c, price * 1.5 as d from A",
      "long, int, int?, decimal(12, 3)",
    ],
    [
      "select lag(id) over (), lead(id, 1, 0) over (), sum(id) over (rows between 2 preceding and 1 preceding) from A",
      "int?, int, long?",
    ],
    ["select name, id from A union select note, price from A", "string?, decimal(12, 2)"],
    ["select name from A except select note from A", "string"],
    [
      "with recursive T(n, p) as (select 1, null union all select n + 1, n from T) select * from T",
      "long, long?",
    ],
  ]) {
    const types = queryOf(sql).result.row.fields.map(
      (field) => describeFieldType(field) + (field.optional ? "?" : ""),
    );
    assert.is(types.join(", "), expected, sql);
  }
});

test("knows the tables that a query reads and writes, through views", () => {
  const { reads, statements } = queryOf("delete from B where exists (select 1 from V)");
  assert.equal([reads, statements.sqlite[0].write.tables], [["a", "b"], ["b"]]);
});

test("a default that the runtime makes is never shared by several rows", () => {
  const codes = (rows) =>
    codesOf(
      `model T { id: int @id  token: uuid = uuid() @encrypted } query q() { insert into T (id) values ${rows} }`,
    );
  assert.equal([codes("(1)"), codes("(1), (2)")], [[], ["incomplete-insert"]]);
});

test("prints plain SQL where nothing more is needed", () => {
  const { sqlite, postgres } = queryOf(
    "select a.name from A a where price > 1.5 order by note limit 3",
  ).statements;
  const start = `SELECT "a"."name"\nFROM "a"\nWHERE "a"."price" > 1.5\nORDER BY "a"."note"`;
  assert.equal(
    [sqlite[0].sql, postgres[0].sql],
    [`${start} NULLS LAST\nLIMIT 3`, `${start}\nLIMIT 3`],
  );
});

test("what MySQL cannot run is an error at its place", () => {
  for (const [sql, place, feature] of [
    ["select string_agg(name, ',') over () from A", "string_agg(name, ',') over ()", "a window"],
    ["select sum(id) over (order by id groups 1 preceding) from A", "sum(id)", "`groups`"],
    ["select cast(price as decimal(40, 31)) as x from A", "cast(price", "30 decimals"],
    ["select (select max(n) from (select a.price as n) s) as x from A a", "a.price", "around it"],
    [
      "select id from A a where id in (select id from B where aId = a.id limit 1)",
      "a.id",
      "`limit`",
    ],
    ["select id from A limit (select max(id) from B)", "id) from B", "reads a table"],
    ["update Log set n = 1 returning n", "update", "no key"],
    ["insert into Log (line) values ('a') returning n", "insert", "no key"],
  ]) {
    const text = `${forTargets(["mysql"])} ${MODELS} model Log { line: string  n: int = 0  @@keyless } query q() { ${sql} }`;
    const [{ code, message, location }, ...others] = checkText(text).diagnostics;
    assert.equal([code, others], ["not-portable", []], sql);
    assert.match(message, feature);
    assert.ok(text.startsWith(place, location.start), `${sql}: at ${text.slice(location.start)}`);
  }
});

test("a field is one symbol through aliases, subqueries and views", () => {
  const text = `${MODELS} query q() { select s.name from (select name from V) s order by name }`;
  const { symbols } = checkText(text);
  assert.is(symbols.occurrencesOf(symbols.at(SCHEMA_FILE, text.indexOf("name")).symbol).length, 5);
});

test("a query with any word missing gives diagnostics, and never an exception", () => {
  const text = fixtureFiles("queries")["shop.dsm"];
  const words = [...text.matchAll(/\w+|[^\w\s]/g)].filter(
    ({ index }) => index > text.indexOf("view Leader"),
  );
  let refused = 0;
  for (const { 0: word, index } of words.filter((_, at) => at % 29 === 0)) {
    refused += Math.sign(
      checkText(text.slice(0, index) + text.slice(index + word.length)).diagnostics.length,
    );
  }
  assert.ok(refused > words.length / 58);
});

test("the manual lists every function as the compiler describes it", () => {
  const manual = readFileSync(join(repositoryRoot, "docs/queries.md"), "utf8");
  for (const { signature, doc } of portableFunctions)
    assert.ok(manual.includes(`| \`${signature}\` | ${doc} |`), signature);
  for (const { name, signature, doc } of databaseFunctions) {
    const having = ALL_TARGETS.filter((target) => dialects[target].sql.has(name));
    const names = having.map(
      (target) => ({ sqlite: "SQLite", postgres: "PostgreSQL", mysql: "MySQL" })[target],
    );
    const on = having.length === ALL_TARGETS.length ? "all" : names.join(", ");
    assert.ok(manual.includes(`| \`${signature}\` | ${on} | ${doc} |`), signature);
  }
});

test("each construct is spelled by some dialect", () => {
  const isSpelled = (construct) =>
    ALL_TARGETS.some((target) => dialects[target].sql.has(construct));
  assert.equal(
    CONSTRUCTS.filter((construct) => !isSpelled(construct)),
    [],
  );
});

test.run();
