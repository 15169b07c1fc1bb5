import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { lowerCamelCase, snakeCase } from "../../../compiler/check/naming/case.js";
import { schemaOf } from "../../support/check.js";

function constraintNames(text) {
  return [...schemaOf(text).models.values()].flatMap(({ key, indexes, checks, foreignKeys }) =>
    [key, ...indexes, ...checks, ...foreignKeys].map(({ name }) => name),
  );
}

test("names are mapped by their words", () => {
  for (const [name, snake, camel] of [
    ["OrderLine", "order_line", "orderLine"],
    ["HTTPServer", "http_server", "httpServer"],
    ["URL", "url", "url"],
    ["userID", "user_id", "userID"],
    ["Address2Line", "address2_line", "address2Line"],
    ["order_line", "order_line", "orderLine"],
    ["Order Details", "order_details", "orderDetails"],
    ["_Private", "_private", "_Private"],
    ["ÉtéÜber", "été_über", "étéÜber"],
    ["顧客", "顧客", "顧客"],
  ]) {
    assert.equal([snakeCase(name), lowerCamelCase(name)], [snake, camel]);
  }
});

test("derived names follow PostgreSQL's habit, and chosen ones are kept", () => {
  const names = constraintNames(`model T {
    id: int @id
    a: int @check(a > 0) @references(T)
    b: string
    @@unique([b, a])
    @@index([lower(b)])
    @@index([b], name: "By B")
    @@check(length(b) > a)
  }`);
  assert.equal(names, [
    "t_pkey",
    "t_b_a_key",
    "t_b_lower_idx",
    "By B",
    "t_a_idx",
    "t_a_check",
    "t_b_a_check",
    "t_a_fkey",
  ]);
});

test("a name does not move when others are added, reordered or respelled", () => {
  const model = (...lines) =>
    `model T { id: int @id  a: int @index @check(a > 0)  ${lines.join(" ")} }`;
  const [low, high] = ["@@check(a <> 5)", "@@check(a < 9)"];
  const partial = "@@index([a], where: a in (1, 2))";
  const before = constraintNames(model(low, partial));
  assert.ok(before.includes("t_a_idx") && before.includes("t_a_check"));
  const after = constraintNames(model(high, "@@index([ a, ], where: a IN [1,2])", "@@check(a!=5)"));
  assert.equal(
    before.filter((name) => !after.includes(name)),
    [],
  );
});

test("a derived name gives way to a table, and to the same name from another table", () => {
  const a = "model A { id: int @id  bC: int @index }";
  const others =
    "model AB { id: int @id  c: int @index  @@table('a_b') } model APkey { id: int @id }";
  const names = constraintNames(`${a} ${others}`);
  assert.match(names[0], /^a_[0-9a-f]{8}_pkey$/);
  assert.is(new Set(names).size, names.length);
  assert.equal(constraintNames(`${others} ${a}`).sort(), names.sort());
});

test("derived names keep clear of what the databases reserve", () => {
  assert.equal(constraintNames("model Sqlite { id: int @id } model Dsm { id: int @id }"), [
    "t_sqlite_pkey",
    "t_dsm_pkey",
  ]);
  assert.is(schemaOf("enum Interval { daily }").enums.get("Interval").sqlName, "interval_enum");
});

test("a shortened name never changes, since migrations hold it", () => {
  const field = "aVeryLongFieldNameThatGoesOnAndOnPastTheLimitOfTheDatabase";
  const [, index] = constraintNames(`model T { id: int @id  ${field}: int @index }`);
  assert.is(index, "t_a_very_long_field_name_that_goes_on_and_on_past__40bb1c4b_idx");
});

test("long names with a common start stay distinct, whole and within 63 bytes", () => {
  const letters = fc.string({
    unit: fc.constantFrom("a", "é", "顧", "𝒳"),
    minLength: 1,
    maxLength: 70,
  });
  fc.assert(
    fc.property(letters, letters, (model, field) => {
      const text = `model ${model} {
        id: int @id
        ${field}OneId: int @references(${model}) @check(id > 0)
        ${field}TwoId: int @references(${model}) @unique
      }`;
      const { table, columns } = schemaOf(text).models.get(model);
      for (const names of [
        [table, ...constraintNames(text)],
        columns.map(({ column }) => column),
      ]) {
        assert.is(new Set(names).size, names.length);
        assert.ok(names.every((name) => Buffer.byteLength(name) <= 63 && name.isWellFormed()));
      }
    }),
    { seed: 63, numRuns: 100 },
  );
});

test.run();
