// Values of the servers' own types that a field, or a list of parameters, could take for others.
import { deepStrictEqual as equal, rejects } from "node:assert/strict";
import { test } from "uvu";
import { oneOf } from "../../runtime/index.js";
import { databaseOf } from "../compiler/adopt/support.js";
import { among, mysql, postgres } from "../support/backends.js";
import { adopt } from "./adopt.js";

const refusal = (model, field) => ({ code: "validation", model, fields: [field] });

for (const backend of among([mysql])) {
  test("mysql: bytes that Unicode does not give back are kept, or refused by their field", async () => {
    const url = await databaseOf(
      backend,
      `set sql_mode = '';
      create table word (id integer primary key, a varchar(9) charset ascii, j varchar(9) charset cp932);
      insert into word values (1, x'61e9', x'ed40'), (2, 'why?', x'82a0')`,
    );
    const { db, command } = await adopt(backend.target, url);
    const stored = async () =>
      (await backend.sql(url, "select concat(hex(a), ' ', hex(j)) as v from word where id = 1"))[0]
        .v;
    const row = await db.word.findById(1);
    await db.word.update(1, row);
    await db.word.upsert(row);
    equal([row.a, await stored()], ["a?", "61E9 ED40"]);
    for (const field of ["a", "j"]) {
      const given = { [field]: row[field] };
      await rejects(db.word.query().where(given).delete(), refusal("Word", field));
      await rejects(db.word.insert({ id: 3, ...given }), refusal("Word", field));
    }
    equal(await db.word.query().where({ a: "why?", j: "あ" }).count(), 1);
    await rejects(command("data", "export", "Word", "rows.csv"), /Word\.a has ascii bytes/);
    await db.word.upsert({ id: 1, a: "b?", j: "あ" });
    equal(await stored(), "623F 82A0");
    await db.close();
  });

  for (const [type, one, other] of [
    ["bit(64)", "9007199254740992", "9007199254740993"],
    ["decimal(65, 30)", "0.123456789012345678901234567891", "0.123456789012345678901234567892"],
  ]) {
    test(`mysql: keys of ${type} that one double stands for stay apart`, async () => {
      const url = await databaseOf(
        backend,
        `create table part (a ${type}, b integer, n integer, primary key (a, b));
        create table piece (id integer primary key, a ${type}, b integer, foreign key (a, b) references part (a, b));
        insert into part values (${one}, 1, 1), (${other}, 1, 2), (0, 1, 3);
        insert into piece select n, a, b from part`,
      );
      const { db } = await adopt(backend.target, url);
      const chosen = db.part
        .query()
        .where({ n: oneOf([2, 3]) })
        .orderBy("n");
      const parts = await chosen.include({ pieces: true }).execute();
      equal(
        parts.map(({ pieces }) => pieces.map(({ id }) => id)),
        [[2], [3]],
      );
      equal(
        await db.part
          .query()
          .where({ a: oneOf(parts.map(({ a }) => a)) })
          .count(),
        2,
      );
      equal(await chosen.limit(2).update({ n: 0 }), 2);
      equal(await db.part.query().where({ n: 1 }).count(), 1);
      await db.close();
    });
  }
}

for (const backend of among([postgres])) {
  test("postgres: a numeric is not padded, an identity is imported, and odd operands are named", async () => {
    const url = await databaseOf(
      backend,
      `create type pair as (x integer, y text);
      create table sum (id integer generated always as identity primary key, v numeric);
      insert into sum (v) values (-7.125), (100);
      create table odd (id integer primary key, b box, p pair, l integer[]);
      insert into odd values (1, '(1,1),(0,0)', '(1,a)', '[0:1]={1,2}')`,
    );
    const { db, command } = await adopt(backend.target, url);
    await command("data", "export", "Sum", "rows.csv");
    await backend.sql(url, "delete from sum");
    await command("data", "import", "Sum", "rows.csv");
    equal(await backend.sql(url, "select id, v::text from sum order by id"), [
      { id: 1, v: "-7.125" },
      { id: 2, v: "100" },
    ]);
    const row = await db.odd.findById(1);
    for (const [field, filter] of Object.entries({
      b: oneOf([row.b, row.b]),
      p: row.p,
      l: row.l,
    })) {
      await rejects(
        db.odd
          .query()
          .where({ [field]: filter })
          .count(),
        refusal("Odd", field),
      );
    }
    await rejects(db.odd.insert({ id: 2, l: row.l }), refusal("Odd", "l"));
    await db.close();
  });
}

test.run();
