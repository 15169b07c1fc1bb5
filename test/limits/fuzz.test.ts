// Damaged input to our parsers of SQL, JSON, CSV and Prisma. The schema's is in test/grammar/.
import { deepStrictEqual as equal, throws } from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { test } from "uvu";
import { importPrisma } from "../../compiler/adopt/prisma/index.js";
import { PrismaError } from "../../compiler/adopt/prisma/syntax.js";
import { dialects } from "../../compiler/dialects/index.js";
import {
  readIndexDdl,
  readTableDdl,
  readViewSelect,
} from "../../compiler/dialects/sqlite/introspect/read-ddl.js";
import { describeTables } from "../../compiler/emit/forms/describe-tables.js";
import { Dataset } from "../../compiler/tools/transfer/dataset.js";
import { importFile } from "../../compiler/tools/transfer/import/index.js";
import { JsonSyntaxError, parseJson } from "../../runtime/drivers/files/parse-json.js";
import { mysqlSyntax } from "../../runtime/drivers/mysql/sql-syntax.js";
import { postgresSyntax } from "../../runtime/drivers/postgres/sql-syntax.js";
import { parseCopy } from "../../runtime/drivers/sqlite/rebuild/copy-statement.js";
import { parseTable } from "../../runtime/drivers/sqlite/rebuild/table-definition.js";
import { sqliteSyntax } from "../../runtime/drivers/sqlite/sql-syntax.js";
import { ValidationError } from "../../runtime/index.js";
import { parseScript } from "../../runtime/migration-runner/script.js";
import { ScriptError } from "../../runtime/sql-text/split-script.js";
import { memory } from "../support/backends.js";
import { check } from "../support/compiler.js";
import { buildProject } from "../support/project.js";
import { fuzz, onlyFailsWith } from "./damage.js";

function plain(node) {
  if (node.kind === "string") return node.value;
  if (node.kind === "array") return node.items.map(plain);
  if (node.kind !== "object") return JSON.parse(node.text);
  return Object.fromEntries([...node.members].map(([name, { value }]) => [name, plain(value)]));
}

test("the file backends read JSON as JSON.parse does, but for repeated names", () =>
  fuzz(String.raw`[{"a": -1.5e3, "b": [true, null, {}], "c": "x\u00e9\n\"y"}, 0, []]`, (text) => {
    let node;
    try {
      node = parseJson(text);
    } catch (error) {
      if (!(error instanceof JsonSyntaxError)) throw error;
      if (!error.message.includes("twice")) throws(() => JSON.parse(text));
      return;
    }
    equal(plain(node), JSON.parse(text));
  }));

test("a damaged migration script splits, or names its line", () =>
  fuzz(
    `-- dsm:no-transaction
    -- dsm:guard {"message": "m"}
    select 1;
    -- dsm:rebuild {"table": "t", "columns": [], "constraints": []}
    alter table t drop key;
    -- dsm:end
    create table "a;b" (x text default 'it''s;' /* ; */);
    create trigger t after insert on a begin select case when 1 then 2 end; end;
    create function f() returns int as $body$ select 1; $body$; select e'\\';', \`x\`;`,
    async (text) => {
      for (const syntax of [sqliteSyntax, postgresSyntax, mysqlSyntax]) {
        await onlyFailsWith(ScriptError, () => parseScript(text, syntax));
      }
    },
  ));

test("whatever table SQLite accepts, we find the same columns in its text", () => {
  const database = new Database(":memory:");
  return fuzz(
    `create table t (id integer primary key autoincrement, [a b] varchar(3) not null default 'x,)' collate nocase,
      "c" check (c > 0), -- note, (
      \`d\` int constraint named references p (id) on delete set null deferrable, 'e' as (id + 1) stored,
      f default -1 unique on conflict ignore, constraint k check (f in (1, 2)), unique (c, d))`,
    (text) => {
      try {
        database.exec("drop table if exists t");
        database.prepare(text).run();
      } catch {
        return;
      }
      const sql = database.prepare("select sql from sqlite_schema where name = 't'").pluck().get();
      if (sql === undefined) return;
      const names = database.prepare("select name from pragma_table_xinfo('t')").pluck().all();
      readTableDdl(sql);
      equal(
        parseTable(sql).columns.map(({ name }) => name),
        names,
      );
    },
    3,
  );
});

test("a carriage return alone ends no comment of SQLite's", () => {
  const names = (sql) => parseTable(sql).columns.map(({ name }) => name);
  equal(names("create table t (a, --\r x, (\n b)"), ["a", "b"]);
  equal(names("create table t (a, -- x\r\n b)"), ["a", "b"]);
});

test("whatever copy of a rebuild SQLite accepts, the parts that we find copy the same", () => {
  const database = new Database(":memory:");
  function copied(sql) {
    database.exec(`drop table if exists t; drop table if exists s; create table t (a, [b c]);
      create table s (x, y); insert into s values (1, 'from')`);
    database.prepare(sql).run();
    return database.prepare("select * from t").all();
  }
  return fuzz(
    `insert into t (a, "b c") select coalesce(x, 2) /* , */, y is distinct from 'a,' -- from\n from s`,
    async (text) => {
      const rows = await onlyFailsWith(Error, () => copied(text));
      const copy = rows && (await onlyFailsWith(Error, () => parseCopy(text)));
      if (!copy) return;
      const columns = copy.values.map(({ column }) => `"${column}"`);
      const values = copy.values.map(({ sql }) => sql);
      equal(copied(`insert into t (${columns}) select ${values} from ${copy.source}`), rows);
    },
    0.5,
  );
});

test("whatever index or view SQLite accepts, the parts that we find make the same one", async () => {
  const database = new Database(":memory:");
  function make(text, describe) {
    database.exec("drop view if exists v; drop table if exists t; create table t (a, b, [c d])");
    database.prepare(text).run();
    const sql = database.prepare("select sql from sqlite_schema where name in ('i', 'v')").pluck();
    return [sql.get(), database.prepare(describe).raw().all()];
  }
  const compare = (describe, remake) => async (text) => {
    const [sql, facts] = (await onlyFailsWith(Error, () => make(text, describe))) ?? [];
    if (sql !== undefined) equal(make(remake(sql), describe)[1], facts);
  };
  await fuzz(
    `create index i on t (a collate nocase desc, substr("b", 1, 2), [c d] /* , */ asc) where b <> 'where)' -- x`,
    compare(
      "select cid, coll, partial from pragma_index_xinfo('i'), pragma_index_list('t')",
      (sql) => {
        const { parts, where } = readIndexDdl(sql);
        return `create index i on t (${parts.join()})${where ? ` where ${where}` : ""}`;
      },
    ),
    0.5,
  );
  await fuzz(
    `create view v ("as", y) /* as */ as with w as (select 1 as n) select n, 'as;' from w -- x`,
    compare("select * from v", (sql) => `create view v as ${readViewSelect(sql)}`),
    0.5,
  );
});

test("a damaged Prisma schema is imported, or refused with its place", () =>
  fuzz(
    `datasource db { provider = "postgresql" }
    enum Role { USER @map("user")
      ADMIN }
    /// A person.
    model User {
      id String @id @default(cuid()) @db.VarChar(30)
      role Role @default(USER)
      tags String[] @default(["a"])
      cash Decimal? @default(1.5) @db.Decimal(8, 2)
      at DateTime @default(now()) @updatedAt
      posts Post[]
      likes Post[] @relation("likes")
      @@index([role(sort: Desc), at], map: "by_role")
    }
    model Post {
      id Int @id @default(autoincrement())
      userId String @db.VarChar(30)
      user User @relation(fields: [userId], references: [id], onDelete: Cascade)
      fans User[] @relation("likes")
      @@unique([id, userId])
    }`,
    (text) =>
      onlyFailsWith(PrismaError, () => importPrisma([{ path: "schema.prisma", text }], dialects)),
  ));

test("a damaged CSV or JSON file is imported whole, or not at all", async () => {
  const text = `enum Size { small, large }
    model Thing { id: int @id  name: string?  price: decimal(8, 2)?  day: date?  at: datetime?
      clock: time?  size: Size?  tags: int[]?  extra: json?  big: bigint?  ok: bool? }`;
  const project = await buildProject(text);
  const { db } = await project.open(memory);
  const { schema } = check([{ path: "schema.dsm", text }]);
  const table = new Dataset(db, describeTables(schema)).table("Thing");
  const path = join(project.folder, "things");
  async function load(content) {
    await db.thing.query().deleteAll();
    writeFileSync(path, content);
    const report = await onlyFailsWith(ValidationError, () => importFile(table, path, {}));
    equal(await db.thing.count(), report?.badRows === 0 ? report.rows : 0);
  }
  const csv = `id,name,price,day,at,clock,size,tags,extra,big,ok
1,"a, ""b""","1,234.50",31/01/2026,3 Apr 2026 1:05 PM +02:00,13:05,Small,"1;2","{""a"":1}",9007199254740993,yes
2,,(5),"April 3rd, 2026",2026-04-03T13:05:00.123Z,,,[],,-1,0`;
  const json = `[{"id": 1, "name": "a\\"}", "price": 1.50, "day": "2026-01-31", "tags": [1], "big": 9007199254740993},
    {"id": 2, "extra": {"a": [null]}, "at": "2026-04-03T13:05:00Z", "size": "large", "ok": true}]`;
  for (const sample of [csv, json]) await fuzz(sample, load, 0.2);
  await load(`{"id": 1, "extra": ${"[".repeat(1e5)}${"]".repeat(1e5)}}`);
  await load(`id,extra\n1,${"[".repeat(1e5)}${"]".repeat(1e5)}`);
  await db.close();
});

test.run();
