import { equal } from "node:assert/strict";
import { test } from "uvu";
import { sqliteSyntax } from "../../runtime/drivers/sqlite/sql-syntax.js";
import { rewriteSql } from "../../runtime/sql-text/rewrite.js";

const rewritten = (sql) =>
  rewriteSql(sql, sqliteSyntax, [
    ["g(f(?))", "both(?)"],
    ["f(?)", "one(?)"],
    ["h(COLUMN)", "k(COLUMN, COLUMN)"],
  ]);

test("the rewrite that starts first is made, and a column is carried over as it is", () => {
  equal(rewritten("g(f(?)) + f(?)"), "both(?) + one(?)");
  equal(
    rewritten('h("t"."$& ""f(?)"), h("c")'),
    'k("t"."$& ""f(?)", "t"."$& ""f(?)"), k("c", "c")',
  );
});

test("strings, names, comments and other calls stay", () => {
  const sql = `select 'f(?)', "f(?)", my_f(?), h(1), h("a" || "b") /* f(?) */ -- f(?)`;
  equal(rewritten(sql), sql);
});

test.run();
