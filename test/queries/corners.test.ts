// Shapes that one database or the other gets wrong, or refuses, when they are printed naively.
import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { test } from "uvu";
import { backends } from "../support/backends.js";
import { buildProject } from "../support/project.js";
import { fillLab, labSchema } from "./support/lab.js";
import { ALL_TARGETS, forTargets } from "./support/targets.js";

const QUERIES = [
  `select '' as x from One a
   where add_days(a.on1, a.id % 14) <> (select max(start_of_month(b.on1)) from One b where ends_with(a.s, b.c))
   union all select 'a' from One c right join Two d on c.id = d.n order by x`,
  "select count(*) from One group by (ok and false) order by 5 is null, 1",
  "select id > 2 and id < 7 as g, count(*) from One group by g having g and count(*) > 0 or not g order by g",
  "select n is null as z, not (n is null) as y from One group by 1 order by 1",
  "select (select t.id from Two t order by abs(t.id - o.id), t.id limit 1) as x from One o order by id",
  "select count(*) from (select distinct ok from One where ok = true order by ok offset 1) later",
  "select distinct * from (select id, at2 from One) a order by at2 desc, id offset 2",
  "select (select count(y.id) from Two x left join One y on x.id = y.id and o.id > 4) as x from One o order by id",
  "select (select count(*) from Two where Two.id = c.id) as x from One c order by id",
  "with w as (select uuid() as u from One) select count(*) from w, (select uuid(7) as v from Two) q where u = u and v = v",
  "select id, s in :none as a, s not in :none as b, s in :unknown as c, c in :texts as d, s not in :texts as e, at2 in :instants as f from Two order by id",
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
  "select id, percent_rank() over (order by n % 3), cume_dist() over (partition by ok order by size) from One order by id",
  "select rank() over (order by -id) as a, count(*) over () as b, rank() over (order by id % 4) as c from One order by id",
  "select rank() over (order by id) - 5 as x, ntile(4) over (order by id), count(*) over () from One order by id",
  "select sum(id) over (order by n desc nulls last range between 2 preceding and 1 preceding) as a, sum(id) over (order by n desc range between current row and 3 following) as b from One order by id",
  "select string_agg(s, :text) as a, string_agg(s, '' order by n desc, id) filter (where id > 2) as b from One",
  "select id from One order by id limit :int * 2 offset (:int - 1) * 2",
  "select id from One where c in (select upper(s) from Two) or s in (select c from Two order by id limit 3) or id = 1 order by id",
  "select id from One o where o.f in (select t.n from Two t where t.id <> o.id) or id = 1 order by id",
  "select a.id, b.id as b, c.id as c from One a full join Two b on a.n = b.n full join Two c on c.id = a.id + b.id order by 1, 2, 3",
  "select n % 2 as k, count(*) from One group by n % 2 having n % 2 <> 1 or k is null order by k",
  String.raw`select trim(' ]a\\E-^', ' ^]-\\E') as a, trim(s, s) as b, 'a%' like 'a¡%' escape '¡' as c, '¡%!' like :text || '¡¡' || '¡%!' escape '¡' as d, '¡%!' like substr(:text, 9) || '¡¡¡%!' escape '¡' as e from One order by id`,
  "select id, n in [1, 2] as a, at1 in :instants as b, t in ['13:05:00.5'] as c, ok in [true] as d, w in [0.1] as e, c in ['AB'] as f from One order by id",
  `select id, coalesce(json_get(j, '$.b'), cast('[1]' as json), j) as a, case when ok then tags else ['x'] end as b from One
   union all select -id, j, tags from Two order by id`,
  "with recursive r(i, x) as (select 1, 'a' union all select i * 100000, x || x || x || x || x || x || x || x from r where i < 10000000000000) select i, length(x) from r order by i",
];

const NOT_ON_MYSQL = [
  "select string_agg('', ',') over (order by id rows 1 preceding) from One order by id",
];

const PARAMETERS = {
  text: ["string", "; "],
  int: ["int", 2],
  none: ["string[]", []],
  unknown: ["string[]?", null],
  texts: ["string[]", ["A", "it's", "\\"]],
  instants: ["datetime[]", [new Date("2024-01-31T23:59:59.999Z")]],
};

const namesIn = (sql) =>
  Object.keys(PARAMETERS).filter((name) => new RegExp(`:${name}\\b`).test(sql));

function declaration(sql, at) {
  return `query q${at}(${namesIn(sql).map((name) => `${name}: ${PARAMETERS[name][0]}`)}) { ${sql} }`;
}

for (const [queries, targets] of [
  [QUERIES, ALL_TARGETS],
  [NOT_ON_MYSQL, ["sqlite", "postgres"]],
]) {
  test(`${targets.join(", ")} agree on each awkward query`, async () => {
    const project = await buildProject(
      forTargets(targets) + labSchema + queries.map(declaration).join("\n"),
    );
    const used = backends.filter(({ target }) => targets.includes(target));
    const opened = await Promise.all(used.map((backend) => project.open(backend)));
    try {
      for (const { db } of opened) await fillLab(db, project.schema, 3);
      for (const [at, sql] of queries.entries()) {
        const given = Object.fromEntries(namesIn(sql).map((name) => [name, PARAMETERS[name][1]]));
        const results = await Promise.all(opened.map(({ db }) => db.queries[`q${at}`](given)));
        for (const rows of results) {
          ok(rows.length > 0, sql);
          equal({ sql, rows }, { sql, rows: results[0] });
        }
      }
    } finally {
      await Promise.all(opened.map(({ db }) => db.close()));
    }
  });
}

test.run();
