// Shapes that one database or the other gets wrong, or refuses, when they are printed naively.
import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { test } from "uvu";
import { backends } from "../support/backends.js";
import { buildProject } from "../support/project.js";
import { fillLab, labSchema } from "./support/lab.js";

const QUERIES = [
  `select '' as x from One a
   where add_days(a.on1, a.id % 14) <> (select max(start_of_month(b.on1)) from One b where ends_with(a.s, b.c))
   union all select 'a' from One c right join Two d on c.id = d.n order by x`,
  "select count(*) from One group by (ok and false) order by 5 is null, 1",
  "select id > 2 and id < 7 as g, count(*) from One group by g having g and count(*) > 0 or not g order by g",
  "select n is null as z, not (n is null) as y from One group by 1 order by 1",
  "select string_agg('', ',') over (order by id rows 1 preceding) from One order by id",
  "select (select t.id from Two t order by abs(t.id - o.id), t.id limit 1) as x from One o order by id",
  "select distinct at2 from One order by at2",
  "select count(*) from One group by c order by c",
  "select null as x, 'a' as y union all select size, s from Two order by 1, 2",
  "select substr(uuid(7) || '', 15, 1), length(uuid() || ''), current_date > '2020-01-01' as x",
  "select id, z from (select id from One) a full join (select id + 5 as id, 1 as z from Two) b using (id) order by id",
  "select sum(null), max(null), lag('a') over (), min('a'), count(distinct 'a'), 1 - -1 as x from One",
  "select id from One where id not in [] and (at1 in (select on1 from Two) or id > 7) order by id",
  "(select id from One order by id limit 2) union all (select id from Two order by id desc limit 1) order by id desc limit 2",
  "with a as (select id from One), One as (select id + 1 as id from a) select max(id) from One",
  "with recursive r(i, x) as (select 1, s from One where id = 1 union select i + 1, x || 'x' from r where i < 3) select * from r order by i",
  "with recursive r(i, p) as (select 1, 0 union all select i + 1, p + d from r join One on id = i where i < 4) select * from r order by i",
  "select id from One order by id limit 1 + 1 offset 2 - 5",
  "select sum(id) over (order by f range between 1 preceding and 1 following), nth_value(w, 2) over (order by id) from One order by id",
  "select o.*, count(*) from One o join Two t on t.id <= o.id group by o.id order by o.id",
];

test("the backends agree on each awkward query", async () => {
  const project = await buildProject(
    labSchema + QUERIES.map((sql, at) => `query q${at}() { ${sql} }`).join("\n"),
  );
  const opened = await Promise.all(backends.map((backend) => project.open(backend)));
  try {
    for (const { db } of opened) await fillLab(db, project.schema, 3);
    for (const [at, sql] of QUERIES.entries()) {
      const [first, second] = await Promise.all(opened.map(({ db }) => db.queries[`q${at}`]()));
      ok(first.length > 0, sql);
      equal({ sql, rows: first }, { sql, rows: second });
    }
  } finally {
    await Promise.all(opened.map(({ db }) => db.close()));
  }
});

test.run();
