import { test } from "uvu";
import * as assert from "uvu/assert";
import { postgresSyntax } from "../../../runtime/drivers/postgres/sql-syntax.js";
import { sqliteSyntax } from "../../../runtime/drivers/sqlite/sql-syntax.js";
import { checksumOf } from "../../../runtime/migration-runner/history.js";
import { parseScript } from "../../../runtime/migration-runner/script.js";
import "../../../runtime/node.js";

function assertKeptApart(syntax, statements) {
  const script = statements.map((sql) => `-- it's next;\n${sql};`).join("\n/* ; ' */\n");
  assert.equal(
    parseScript(script, syntax).steps.map((step) => step.sql),
    statements,
  );
}

test("SQLite statements keep their quotes, trigger bodies and emoji", () => {
  assertKeptApart(sqliteSyntax, [
    `insert into "a;""b" values ('x;''y', 'c:\\')`,
    "select [a;'b], `c;``d`",
    "create trigger t after insert on a begin\n" +
      "  update a set x = case when 1 then '🎉;' else 'end;' end;\n  select 1;\nend",
    "CREATE TEMP TRIGGER u BEFORE DELETE ON a BEGIN SELECT 1; /* ; */ END",
    "select 'a\n-- dsm:no-transaction\n'",
    "select 1 /* not /* nested */ + 1",
  ]);
});

test("PostgreSQL statements keep their dollar quotes, escapes and bodies", () => {
  assertKeptApart(postgresSyntax, [
    "do $$ begin perform 1; end $$",
    "create function f() returns text as $body$ select $$;$$; $body$ language sql",
    "select E'a\\';b', 'c:\\', a$b$c, x[1]",
    "create function g() returns int begin atomic select case when true then 1 end; end",
    "create procedure p() begin atomic end",
    "create rule r as on insert to a do also (notify a; notify b)",
    "select 1 /* nested /* ; */ ; */ + 1",
  ]);
});

test("a script may be empty, or end without a semicolon", () => {
  assert.equal(parseScript("-- nothing\n;;", sqliteSyntax).steps, []);
  assert.equal(parseScript("\nselect 1 -- last", sqliteSyntax).steps, [
    { kind: "statement", line: 2, sql: "select 1" },
  ]);
});

test("a value of many megabytes is one token", () => {
  const sql = `select '${"x;".repeat(5_000_000)}'`;
  for (const syntax of [sqliteSyntax, postgresSyntax]) {
    assert.is(parseScript(sql, syntax).steps.length, 1);
  }
});

test("directives are read", () => {
  const lines = [
    "-- dsm:destructive Drops a.",
    "-- dsm:guard No rows, please.",
    "select 1;",
    '-- dsm:rebuild {"table":"a","columns":["x"],"constraints":[]}',
    "select 2; select 3;",
    "-- dsm:end",
    "--dsm:no-transaction",
  ];
  const directive = { table: "a", columns: ["x"], constraints: [] };
  assert.equal(parseScript(lines.join("\r\n"), sqliteSyntax), {
    transactional: false,
    losses: ["Drops a."],
    steps: [
      { kind: "guard", line: 3, sql: "select 1", guard: { message: "No rows, please." } },
      { kind: "rebuild", line: 4, directive, statements: ["select 2", "select 3"] },
    ],
  });
});

test("SQL written by hand is a loss by its words, unless its paragraph says what it risks", () => {
  const lines = [
    "drop table a; drop index i;",
    "alter table a alter x drop not null, drop constraint c;",
    "alter table a drop x;",
    "",
    "-- Drop a computed column.",
    "-- Risk: safe.",
    "select 1;",
    "alter table a drop column y;",
    "",
    "delete from a",
  ];
  assert.equal(parseScript(lines.join("\n"), postgresSyntax).losses, [
    "Line 1 runs drop table a",
    "Line 3 runs alter table a drop x",
    "Line 10 runs delete from a",
  ]);
});

test("a script that would mislead is refused, with its line", () => {
  const rebuild = (more) => `-- dsm:rebuild {"table":"a","columns":[],"constraints":[]${more}}`;
  const cases = [
    ["select 1;\n-- dsm:no-transation", 2, /not a directive/],
    ["select 1\n-- dsm:no-transaction\nselect 2;", 2, /lacks its `;`/],
    ["select 1;\n\nCOMMIT;", 3, /already runs in a transaction/],
    [`${rebuild("")}\nselect 1;`, 1, /no `dsm:end`/],
    ['-- dsm:rebuild {"table":"a"}', 1, /no valid `columns`/],
    ["-- dsm:rebuild null", 1, /no valid `table`/],
    ['-- dsm:guard {"model":"A"}\nselect 1;', 1, /no valid `message`/],
    [rebuild(',"later":1'), 1, /no key `later`.*upgrade dsmc/],
    ["-- dsm:later", 1, /upgrade dsmc/],
    ["select 1;\n-- dsm:guard No.", 2, /no query after it/],
    [`-- dsm:guard No.\n${rebuild("")}\nselect 1;\n-- dsm:end`, 1, /no query after it/],
    ["-- dsm:guard {oops\nselect 1;", 1, /not valid JSON/],
  ];
  for (const [sql, line, message] of cases) {
    assert.throws(
      () => parseScript(sql, sqliteSyntax),
      (error) => error.line === line && message.test(error.message),
      sql,
    );
  }
  assert.is(parseScript("savepoint a; rollback to a;", sqliteSyntax).steps.length, 2);
});

test("a checksum is SHA-256, whatever the line ends or byte-order mark", () => {
  assert.is(checksumOf("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  for (const saved of ["\uFEFFa\nb\n", "a\r\nb\r\n", "a\rb\r"]) {
    assert.is(checksumOf(saved), checksumOf("a\nb\n"));
  }
  assert.is.not(checksumOf("a\nb \n"), checksumOf("a\nb\n"));
});

test.run();
