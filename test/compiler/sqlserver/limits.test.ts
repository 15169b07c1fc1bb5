import { test } from "uvu";
import * as assert from "uvu/assert";
import { dialects } from "../../../compiler/dialects/index.js";
import { emitTypeScript } from "../../../compiler/emit/index.js";
import { emitMigrations } from "../../../compiler/emit/migrations.js";
import { emitSqlFiles } from "../../../compiler/emit/sql-files.js";
import { openDriver } from "../../../runtime/node.js";
import { plan, schemaOf } from "../migrate/support/history.js";
import { ddlOf, errorsOf } from "./support.js";

const model = (name, ...lines) => `model ${name} {\n id: int @id\n ${lines.join("\n ")}\n}\n`;
const refer = (name, target, actions) => `${name}Id: int? @references(${target}, ${actions})`;

function assertRefused(text, ...expected) {
  const errors = errorsOf(text);
  assert.is(errors.length, expected.length, errors.join("\n"));
  errors.forEach((error, place) => assert.match(error, expected[place]));
}

test("actions may not run in a circle", () => {
  assertRefused(
    model("A", refer("parent", "A", "onDelete: setNull")),
    "@references: SQL Server lets no actions run in a circle, as in `A > A`.",
  );
  assertRefused(
    model("A", refer("b", "B", "onUpdate: cascade")) +
      model("B", refer("a", "A", "onUpdate: cascade")),
    "`A > B > A`",
  );
  assertRefused(model("A", refer("parent", "A", "onDelete: restrict")));
});

test("actions may reach a table by one path only", () => {
  const cascade = "onDelete: cascade";
  const diamond = (first, last) =>
    model("A") +
    model("B", refer("a", "A", first)) +
    model("C", refer("a", "A", cascade), refer("b", "B", last));
  assertRefused(diamond(cascade, "onDelete: setNull"), "here are two: `A > C` and `A > B > C`");
  assertRefused(diamond(cascade, "onDelete: noAction"));
  assertRefused(diamond("onDelete: setNull", cascade));
  assertRefused(
    model("A") + model("B", refer("x", "A", cascade), refer("y", "A", cascade)),
    "`A > B` through two references",
  );
});

test("references that SQL Server cannot have", () => {
  assertRefused(model("A") + model("B", refer("a", "A", "deferred: true")), "cannot defer");
  assertRefused(
    model("A", "code: int? @unique") + model("B", refer("a", "A.code", "index: true")),
    "cannot refer to `code`",
  );
  assertRefused(
    model("A", "code: string(5) @unique") + model("B", "aCode: string(6) @references(A.code)"),
    "text of another length",
  );
  assertRefused(
    model("A") + model("B", "aId: int @auto @references(A, onUpdate: cascade)"),
    "change `aId`",
  );
});

test("columns and indexes that it cannot have", () => {
  assertRefused(model("A", "x: int @auto", "y: int @auto"), /^y: .* only one column/);
  assertRefused(model("A", "x: decimal(39, 2)"), "SQL Server");
  assertRefused(model("A", "x: string(4001) @index"), "longer than 4000");
  assertRefused(model("A", "x: int[] @index"), "the list `x`");
  assertRefused(model("A", "x: int @unique(where: x > 1 or id > 1)"), "joined by `and`");
  assertRefused(
    model("A", "x: int @unique", "gone: bool?", "@@softDelete(gone)"),
    "optional `bool`",
  );
  assertRefused(model("A", "x: int", "@@unique([id / x])"), "takes nulls for equal");
  assertRefused(model("A", "x: json", `@@check(json_text(x, "a") = "b")`), "JSON outside a view");
});

test("views that it cannot have", () => {
  const views = {
    "select id from A intersect all select id from A": "`intersect all`",
    "select * from (with t as (select id from A) select id from t) u": "`with` inside",
    "with recursive t as (select 1 as n union select n from t) select n from t": "`union all`",
    "select sum((select max(id) from A)) as n from A": "inside an aggregate",
    "select sum(id) over (order by id range 1 preceding) as n from A": "`range` frame",
    "select sum(id) over (order by s) as n from A": "more than 450 characters",
    "select count(*) as n from A group by json_text(j, 'a')": "grouping by a subquery",
    "select distinct x from A order by x limit 1": "`distinct` rows",
  };
  for (const [select, feature] of Object.entries(views)) {
    assertRefused(`${model("A", "x: int?", "j: json", "s: string")} view V { ${select} }`, feature);
  }
});

test("views keep to what its manual allows", () => {
  const fields = model("A", "s: string", "n: string(450) @collate(nocase)", "f: float");
  const sqlOf = (select) => ddlOf(`${fields} view V { ${select} }`);
  assert.not.match(sqlOf("select id from A limit 0"), "FETCH");
  assert.not.match(sqlOf("select id from A where n = (select n from A)"), "BIN2) COLLATE");
  assert.match(sqlOf("select round(f, 1) as r from A"), "ROUND([a].[f] * 1e1, 0) / 1e1");
  assert.match(sqlOf("select sum(id) over (order by n) as r from A"), "OVER");
  assert.match(sqlOf("select sum(id) over (order by s rows 1 preceding) as r from A"), "OVER");
});

function generate(text) {
  const [schema, owed] = [schemaOf(text), plan(text)];
  const bundle = emitMigrations(schema, [], owed, "migrations", dialects);
  return [...emitTypeScript(schema, dialects), ...bundle, ...emitSqlFiles(schema, owed, dialects)];
}

test("the target adds its scripts, and leaves the generated code as it is", () => {
  const body = `${model("A", "x: string @unique", "@@softDelete", "@@search([x])")}
    query portable() { select nth_value(id, 2) over (order by id) as n from A }
    query own(): { n: int } native { sqlite: "select 1 as n" }`;
  const [without, withIt] = ["sqlite", "sqlite, sqlserver"].map((targets) =>
    generate(`database D { targets: [${targets}] }\n${body}`),
  );
  const isScript = ({ path }) => path.startsWith("sql/sqlserver/");
  assert.equal(
    withIt.filter((file) => !isScript(file)),
    without,
  );
  assert.is(withIt.filter(isScript).length, 2);
});

test("connecting says that there is no driver", async () => {
  const error = await openDriver("sqlserver://sa:secret@localhost/shop").catch((thrown) => thrown);
  assert.match(error.message, "no SQL Server driver yet");
  assert.not.match(error.message, "secret");
});

test.run();
