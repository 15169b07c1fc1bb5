// Named queries on tables that other tools made, where plain SQL says what is right.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { dialects } from "../../compiler/dialects/index.js";
import { migrationFiles, planMigration } from "../../compiler/migration-planner/index.js";
import { pulledFrom } from "../compiler/adopt/support.js";
import { migrationOf } from "../compiler/migrate/support/history.js";
import { backends, mysql, postgres, sqlite } from "../support/backends.js";
import { schemaOf } from "../support/check.js";
import { buildProject } from "../support/project.js";
import { compareWithPlain } from "./support/compare-with-plain.js";
import { openPlainSession } from "./support/plain-sessions.js";

/** `work` gets `ids`, which runs a query and gives its rows' ids, and `plan`, for the last one run. */
function adoptedTest(backend, title, sql, declarations, work) {
  if (!backends.includes(backend)) return;
  test(`${title}, on ${backend.name}`, async () => {
    const { text, url } = await pulledFrom(backend, sql);
    const { generated } = await buildProject(`${text}\n${declarations}`);
    let sent;
    const options = { checkMigrations: false, logParameters: true, log: (entry) => (sent = entry) };
    const db = await generated.connect(url, options);
    const session = await openPlainSession[backend.target](url);
    try {
      await work({
        db,
        ids: async (name, given) => (await db.queries[name](given)).map(({ id }) => id).sort(),
        plan: async () => (await session.planOurs(sent.sql, sent.parameters)).steps.join("\n"),
      });
    } finally {
      await Promise.all([db.close(), session.close()]);
    }
  });
}

adoptedTest(
  postgres,
  "text and times are compared as the database does it, and by their indexes",
  `create table person (id int primary key, name text not null, email text not null unique,
     expires_at timestamp(3) not null);
   create index by_name on person (lower(name));
   create index by_expiry on person (expires_at);
   insert into person values (1, 'Émile', 'é@x.org', (now() at time zone 'UTC') - interval '1 hour'),
     (2, 'Bo', 'b@x.org', (now() at time zone 'UTC') + interval '1 hour')`,
  `query named(name: string) { select id from Person where lower(name) = lower(:name) }
   query mailed(email: string) { select id from Person where email = lower(:email) }
   query expired() { select id from Person where expiresAt < now() }
   query move(email: string) { update Person set email = lower(:email) where id = 2 returning id }`,
  async ({ ids, plan }) => {
    assert.equal(await ids("named", { name: "Émile" }), [1]);
    assert.match(await plan(), /by_name[^]*Index Cond/);
    assert.equal(await ids("mailed", { email: "É@X.org" }), [1]);
    assert.match(await plan(), /person_email_key[^]*Index Cond/);
    assert.equal(await ids("expired"), [1]);
    assert.match(await plan(), /by_expiry[^]*Index Cond/);
    await ids("move", { email: "Ö@X.org" });
    assert.equal(await ids("mailed", { email: "ö@x.org" }), [2]);
  },
);

adoptedTest(
  postgres,
  "a parameter takes the type of the column that it meets",
  `create extension citext;
   create table host (id int primary key, name citext not null, code char(4) not null,
     load real not null, ip inet not null, about json not null);
   create view hosts as select id, name from host;
   insert into host values (1, 'Web', 'ab', 0.1, '10.0.0.1', '{"a": "x"}')`,
  `query named(name: string?) { select id from Host where :name is null or name = :name }
   query others(name: string) { select id from Host where name not in (:name, 'x') or name is distinct from :name }
   query viewed(name: string) { select id from Hosts where name = :name }
   query coded(code: string, load: float) { select id from Host where code = :code and load = :load }
   query counted(name: string) { select count(*) as id from Host group by name = :name having name = :name }
   query move(ip: string) { update Host set ip = :ip where json_text(about, '$.a') = 'x' returning id }`,
  async ({ db, ids }) => {
    assert.equal(await ids("named", { name: "WEB" }), [1]);
    assert.equal(await ids("others", { name: "WEB" }), []);
    assert.equal(await ids("viewed", { name: "WEB" }), [1]);
    assert.equal(await ids("counted", { name: "WEB" }), [1]);
    const { code, load } = await db.host.findById(1);
    assert.equal(await ids("coded", { code, load }), [1]);
    assert.equal(await ids("move", { ip: "10.0.0.2" }), [1]);
  },
);

adoptedTest(
  postgres,
  "`now()` is not before a time in microseconds that has just been stored",
  "create table job (id int primary key, due timestamptz not null default now())",
  "query add(id: int) { insert into Job (id) values (:id) returning case when due <= now() then 1 else 0 end as id }",
  async ({ db }) => {
    // The default is when the transaction began, which for a lone statement is under a millisecond ago.
    for (let id = 0; id < 30; id++) assert.equal(await db.queries.add({ id }), [{ id: 1 }]);
  },
);

for (const backend of backends) {
  test(`\`on conflict\` spells an index's condition as the index does, on ${backend.name}`, async () => {
    const project =
      await buildProject(`database App { targets: [${backend.target}] collation: database }
      model Tag {
        id: int @id
        code: int
        name: string(9) @collate(sqlite: "RTRIM", postgres: "sv-x-icu", mysql: "utf8mb4_general_ci")
        shown: bool?
        @@unique([code], where: trim(name) <> 'x' and shown is true)
      }
      query add(id: int) {
        insert into Tag values (:id, 1, 'X', true) on conflict (code) do update set name = 'again'
      }`);
    const { db } = await project.open(backend);
    try {
      for (const id of [1, 2]) await db.queries.add({ id });
      assert.equal(await db.tag.findAll(), [{ id: 1, code: 1, name: "again", shown: true }]);
    } finally {
      await db.close();
    }
  });
}

const TREE = `query paths() {
    with recursive walk(id, path) as (
      select 0, 'r' union all select w.id, walk.path || w.a from Word w join walk on w.id = walk.id + 1
    ) select id from walk where path like 'r%'
  }
  query mixed() { select id from Word where a || b <> '' and (a = b or trim(a) < trim(b)) order by a || b }
  query both() { select count(*) as id from (select a from Word union select b from Word) u }
  query among() { select id from Word where trim(a) in (select trim(b) from Word) }`;

for (const [backend, first, second] of [
  [postgres, 'text collate "sv-x-icu"', 'text collate "de-x-icu"'],
  [mysql, "varchar(9) collate utf8mb4_general_ci", "varchar(9) collate utf8mb4_unicode_ci"],
]) {
  adoptedTest(
    backend,
    "collations that the database will not choose between give way to code points",
    `create table word (id int primary key, a ${first} not null, b ${second} not null);
     insert into word values (1, 'x', 'x'), (2, 'a', 'B')`,
    TREE,
    async ({ ids }) => {
      assert.equal(await ids("paths"), [0, 1, 2]);
      assert.equal(await ids("mixed"), [1]);
      assert.equal(await ids("both"), [3]);
      assert.equal(await ids("among"), [1]);
    },
  );
}

adoptedTest(
  mysql,
  "an enum that has a collation passes through a union, and writes find their rows",
  `create table film (id int primary key, title varchar(20) not null, rating enum('PG-13', 'G') not null)
     collate utf8mb4_general_ci;
   insert into film values (1, 'Émile', 'PG-13'), (2, 'Bo', 'G')`,
  `query ratings() { select rating from Film union select rating from Film order by rating }
   query forget(title: string) { delete from Film where trim(title) like :title returning id }`,
  async ({ db, ids }) => {
    const stored = await db.film.query().select("rating").execute();
    assert.equal(await db.queries.ratings(), stored);
    assert.equal(await ids("forget", { title: "emi%" }), [1]);
  },
);

adoptedTest(
  sqlite,
  "an instant is found in each form that programs write",
  `create table event (id integer primary key, at datetime not null);
   create index by_time on event (at);
   insert into event values (1, '2024-01-10 00:00:00'), (2, '2024-01-10 00:00:00.000'),
     (3, '2024-01-10 00:00:00.000000'), (4, '2024-01-10'), (5, '2024-01-09 20:00:00-04:00'),
     (6, '2024-01-10 00:00:00.001')`,
  `query at(at: datetime) { select id from Event where at = :at }
   query after(at: datetime) { select id from Event where at > :at }
   query onDay(day: date) { select id from Event where at = :day }
   query among(all: datetime[]) { select id from Event where at in :all }`,
  async ({ ids, plan }) => {
    const at = new Date("2024-01-10");
    for (const [name, given, expected] of [
      ["after", { at }, [6]],
      ["onDay", { day: "2024-01-10" }, [1, 2, 3, 4, 5]],
      ["among", { all: [at] }, [1, 2, 3, 4, 5]],
    ]) {
      assert.equal(await ids(name, given), expected);
      assert.match(await plan(), /SEARCH event USING COVERING INDEX by_time/);
    }
    const found = await ids("at", { at });
    assert.ok([1, 2, 3, 4].every((id) => found.includes(id)) && !found.includes(6));
  },
);

test("a view that release 0.1 recorded owes no migration, and a new one gets the plain spelling", () => {
  const text = `database App { targets: [postgres] collation: database }
    model Session { id: int @id  expiresAt: datetime @stored(sqlText) }
    view Expired { select id, 'old' as state from Session where expiresAt < now() }`;
  const schema = schemaOf(text);
  const view = schema.views.get("Expired");
  assert.match(view.sql.postgres, 'WHERE "session"."expires_at" < ');
  const earlier = `SELECT "session"."id", 'old' COLLATE "C" AS "state"
FROM "session"
WHERE "session"."expires_at" AT TIME ZONE 'UTC' < date_trunc('milliseconds', statement_timestamp())`;
  const owedAfter = (postgres) => {
    const views = new Map([["Expired", { ...view, sql: { postgres } }]]);
    const first = migrationOf(migrationFiles(planMigration({ ...schema, views }, [], dialects)));
    return planMigration(schema, [first], dialects).owed;
  };
  assert.is(owedAfter(earlier), false);
  assert.is(owedAfter(earlier.replace("old", "new")), true);
});

test("the fixed spelling of a collated column is bare in a full join, and by code point in a union", () => {
  const { views } = schemaOf(`database App { targets: [mysql] mysqlCollation: "utf8mb4_general_ci" }
    model Tag { id: int @id  name: string(9) }
    view Joined { select a.name from Tag a full join Tag b on a.id = b.id }
    view United { select name from Tag union select name from Tag }`);
  assert.not.match(views.get("Joined").fixedSql.mysql, "COLLATE");
  assert.match(views.get("United").fixedSql.mysql, "COLLATE");
  assert.not.match(views.get("United").sql.mysql, "COLLATE");
});

// A quick, seeded run. `npx tsx test/queries/adopted-run.ts` makes as many as it is asked to.
for (const backend of backends) {
  test(`random reads give plain SQL's rows, by its indexes, on ${backend.name}`, async () => {
    const { problems, compared, indexed } = await compareWithPlain({
      backend,
      seed: 1,
      count: 250,
    });
    assert.equal(problems, []);
    assert.ok(compared > 225, `only ${compared} were compared`);
    assert.ok(indexed > 100, `only ${indexed} use an index`);
  });
}

test.run();
