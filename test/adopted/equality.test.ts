// Each table is written in its database's own SQL and pulled, and the database's join is the judge.
import { deepStrictEqual as equal, ok, rejects } from "node:assert/strict";
import { test } from "uvu";
import { or } from "../../runtime/index.js";
import { databaseOf, pulled } from "../compiler/adopt/support.js";
import { among, backends, mysql, postgres, sqlite } from "../support/backends.js";
import { buildProject } from "../support/project.js";

/** `work` gets the repositories, the database's own answers, and the statements that were run. */
function adopted(backend, name, ddl, work) {
  if (among([backend]).length === 0) return;
  test(`${backend.name}: ${name}`, async () => {
    const url = await databaseOf(backend, ddl);
    const { generated } = await buildProject((await pulled(url)).text);
    const statements = [];
    const log = (event) => statements.push(event);
    const db = await generated.connect(url, { checkMigrations: false, log });
    const plain = async (text) => (await backend.sql(url, text)).map(Object.values);
    await work(db, plain, statements).finally(() => db.close());
  });
}

const ids = (rows) => rows.map(({ id }) => id);

// The key's type, its references' type, and the parents with the spellings that refer to each.
const OWLS = [["Owls", "owls", "OWLS"], ["Bats", "bats"], ["Cats"]];
const PADDED = [["ab", "ab ", "ab  "], ["cdefg", "cdefg"], ["x"]];
const ACCENTS = [["Émile", "emile", "ÉMILE"], ["Zoe", "zoë"], ["Al"]];
const KEYS = [
  [postgres, "citext", "citext", OWLS],
  [postgres, "text collate loose", "text collate loose", [...ACCENTS, ["co-op", "coop"]]],
  [postgres, "char(5)", "char(8)", PADDED],
  [postgres, "char(5)", "varchar(8)", [...PADDED, ["hijkl", "hijkl "]]],
  [postgres, "varchar(5)", "char(8)", PADDED],
  [postgres, "text", "citext", [["Owls", "Owls"], ["owls", "owls"], ["OWLS"]]],
  [postgres, "interval", "interval", [["1 day", "24 hours"], ["1 mon", "30 days"], ["1 hour"]]],
  [postgres, "word", "word", OWLS],
  [postgres, "real", "double precision", [["0.1", "0.10000000149011612"], ["0", "-0"], ["2"]]],
  [postgres, "numeric", "numeric", [["1.5", "1.50", "1.500"], ["2", "2.0"], ["3"]]],
  [postgres, "smallint", "bigint", [["1", "1"], ["2", "2"], ["3"]]],
  [postgres, "bytea", "bytea", [["\\x00", "\\x00"], ["\\x0000", "\\x0000"], ["\\x"]]],
  [mysql, "varchar(9)", "varchar(9)", [...OWLS, ...PADDED, ["ü", "y"]]],
  [mysql, "varchar(9) collate utf8mb4_general_ci", null, [...ACCENTS, ["ß", "s"], ["🦉", "🦇"]]],
  [mysql, "varchar(9) collate utf8mb4_unicode_ci", null, [...ACCENTS, ["ß", "ss"]]],
  [mysql, "varchar(9) collate utf8mb4_uca1400_ai_ci", null, ACCENTS],
  [mysql, "varchar(9) collate utf8mb4_bin", null, [...PADDED, ["AB", "AB"]]],
  [mysql, "varchar(9) character set utf16", null, OWLS],
  [
    mysql,
    "varchar(9) collate utf8mb4_uca1400_as_ci",
    null,
    [
      ["ss", "SS "],
      ["ß", "ß"],
      ["é", "É"],
      ["e", "E"],
    ],
  ],
  [mysql, "char(5)", "varchar(8)", PADDED],
  [sqlite, "text collate nocase", null, [...OWLS, ["É", "É"], ["é", "é"]]],
  [sqlite, "text collate rtrim", null, [...PADDED, ["AB", "AB"]]],
  [sqlite, "int", "text", [["1", "1", "01"], ["a", "a"], ["b"]]],
  [sqlite, "real", null, [["0", "-0.0"], ["0.1", "0.10"], ["2"]]],
];
const PRELUDES = {
  postgres: `create extension citext; create domain word as citext check (length(value) = 4);
    create collation loose (provider = icu, locale = 'und-u-ks-level1-ka-shifted', deterministic = false);`,
};

for (const [backend, keyType, otherType, families] of KEYS) {
  const type = otherType ?? keyType;
  const children = families.flatMap(([, ...spellings], at) => spellings.map((code) => [code, at]));
  const values = (rows) => rows.map((row) => `('${row.join("', '")}')`).join();
  const ddl = `${PRELUDES[backend.name] ?? ""}
    create table team (code ${keyType} not null primary key, id integer not null, unique (id, code));
    create table member (id integer primary key, team_id ${type} not null,
      foreign key (team_id) references team (code));
    create table badge (id integer primary key, team_n integer not null, team_id ${type} not null,
      foreign key (team_n, team_id) references team (id, code));
    create table sport (id integer primary key);
    create table entry (team_id ${type} not null, sport_id integer not null, primary key (team_id, sport_id),
      foreign key (team_id) references team (code), foreign key (sport_id) references sport (id));
    insert into team values ${values(families.map(([code], at) => [code, at]))};
    insert into member values ${values(children.map(([code], id) => [id, code]))};
    insert into badge values ${values(children.map(([code, team], id) => [id, team, code]))};
    insert into sport select id from member;
    insert into entry select team_id, id from member;`;

  adopted(backend, `relations from ${type} to ${keyType}`, ddl, async (db, plain) => {
    const joined = await plain(
      "select m.id as m, t.id as t from member m join team t on t.code = m.team_id order by m.id",
    );
    equal(
      joined,
      children.map(([, team], id) => [id, team]),
    );
    const expected = families.map((_, at) => joined.filter(([, t]) => t === at).map(([m]) => m));
    const teams = db.team.query().orderBy("id");
    for (const name of ["members", "badges", "sports"]) {
      const included = async (query, refine = true) =>
        (await query.include({ [name]: refine }).execute()).map((team) => ids(team[name]));
      equal(await included(teams.where({ id: 0 })), expected.slice(0, 1), name);
      equal(await included(teams), expected, name);
      equal(
        await included(teams, (q) => q.limit(1)),
        expected.map((all) => all.slice(0, 1)),
        name,
      );
      equal((await db.team.load(await teams.execute(), name)).map(ids), expected, name);
    }
    for (const repository of [db.member, db.badge]) {
      const rows = await repository.query().include({ team: true }).execute();
      equal(
        rows.map(({ id, team }) => [id, team.id]),
        joined,
      );
      equal(rows[0].team === rows[1].team, joined[0][1] === joined[1][1]);
      const firstOnly = await repository.load(rows, "team", (q) => q.where({ id: 0 }));
      equal(
        firstOnly.map((team) => team?.id),
        joined.map(([, t]) => (t === 0 ? 0 : undefined)),
      );
    }
    const paged = [];
    for (let page = { next: undefined }; page.next !== null; paged.push(...page.items)) {
      page = await db.member.query().orderBy("teamId").page({ size: 1, after: page.next });
    }
    equal(ids(paged), ids(await db.member.query().orderBy("teamId").execute()));
    if (type !== keyType) return;

    const spelt = (await db.member.query().execute()).map(({ teamId }) => ({ code: teamId }));
    equal(
      (await db.team.load(spelt, "members")).map(ids),
      joined.map(([, t]) => expected[t]),
    );
  });

  if (type !== keyType || /^(real|numeric|bytea)$/.test(type)) continue;
  const spellings = families.flat().map((code, n) => ({ code, n }));
  const last = families.map((_, at) => families.slice(0, at + 1).flat().length - 1);
  const tally = `${PRELUDES[backend.name] ?? ""} create table tally (code ${type} not null primary key, n integer not null)`;
  adopted(backend, `upserts of a ${type} in several spellings`, tally, async (db, plain) => {
    const stored = async () => (await plain("select n from tally order by n")).flat();
    equal(
      (await db.tally.upsertMany(spellings)).map(({ n }) => n),
      [...spellings.keys()],
    );
    equal(await stored(), last);
    await db.tally.query().deleteAll();
    equal(await db.tally.bulkUpsert(spellings), spellings.length);
    equal(await stored(), last);
  });
}

adopted(
  postgres,
  "a column that rounds two keys of one upsert to one",
  "create table tick (at timestamptz(0) primary key, n integer not null)",
  async (db, plain) => {
    const rows = [200, 100].map((time, n) => ({ at: new Date(time), n }));
    equal(
      (await db.tick.upsertMany(rows)).map(({ n }) => n),
      [0, 1],
    );
    equal(await plain("select n from tick"), [[1]]);
  },
);

adopted(
  postgres,
  "a key that starts to ignore case under a running program",
  `create extension citext; create table team (code text primary key);
    create table member (id integer primary key, team_id text not null references team);
    insert into team values ('Owls'), ('Bats'); insert into member values (1, 'Owls')`,
  async (db, plain) => {
    const load = async () =>
      (await db.team.load([{ code: "Owls" }, { code: "Bats" }], "members")).map(ids);
    equal(await load(), [[1], []]);
    await plain(`alter table member drop constraint member_team_id_fkey;
      alter table team alter code type citext; alter table member alter team_id type citext;
      insert into member values (2, 'bats')`);
    equal(await load(), [[1], [2]]);
  },
);

adopted(
  mysql,
  "a limited write and a long filter, by a composite key in Latin-1",
  `create table word (n integer, text varchar(9) character set latin1, primary key (n, text));
    insert into word values (1, 'é'), (2, 'ü'), (3, 'a')`,
  async (db, plain) => {
    const keys = Array.from({ length: 600 }, (_, n) => ({ n, text: "é" }));
    equal(
      await db.word
        .query()
        .where(or(...keys))
        .execute(),
      [keys[1]],
    );
    equal(await db.word.query().limit(2).delete(), 2);
    equal(await plain("select n from word"), [[3]]);
  },
);

for (const backend of backends) {
  const grid = Array.from({ length: 1600 }, (_, at) => `(${at % 40}, ${Math.floor(at / 40)})`);
  const note = backend === postgres ? "note" : "text";
  adopted(
    backend,
    "an include by a composite key reads only its rows",
    `${backend === postgres ? "create domain note as text not null default '';" : ""}
      create table p (a integer not null, b integer not null, note ${note}, primary key (a, b));
      create table k (a integer not null, b integer not null, n integer not null, note ${note},
        primary key (a, b, n), foreign key (a, b) references p (a, b));
      insert into p (a, b) values ${grid}; insert into k (a, b, n) select a, b, 1 from p`,
    async (db, _, statements) => {
      const diagonal = Array.from({ length: 40 }, (_, at) => ({ a: at, b: at }));
      const pairs = (rows) => rows.map(({ a, b }) => ({ a, b }));
      statements.length = 0;
      equal(
        (await db.p.load(diagonal, "ks")).map(pairs),
        diagonal.map((key) => [key]),
      );
      equal(pairs(await db.k.load(diagonal, "p")), diagonal);
      equal(
        statements.map(({ rows }) => rows),
        [40, 40],
      );
    },
  );

  const text = backend === mysql ? "varchar(9) collate utf8mb4_nopad_bin" : "text";
  adopted(
    backend,
    "plain text keys cost no statement of their own",
    `create table team (code ${text} not null primary key);
      create table member (id integer primary key, team_id ${text} not null,
        foreign key (team_id) references team (code));
      insert into team values ('a'), ('A'), ('b'); insert into member values (1, 'a'), (2, 'A')`,
    async (db, _, statements) => {
      statements.length = 0;
      const teams = await db.team.query().include({ members: true }).execute();
      await db.member.query().include({ team: true }).execute();
      equal(statements.length, 4);
      const members = teams.map((team) => team.members);
      statements.length = 0;
      for (const count of [1, 2]) {
        equal(await db.team.load(teams, "members"), members);
        equal(statements.length, count);
      }
    },
  );
}

const skipped = { code: "database", message: /returned no Item .* trigger, rule/ };

adopted(
  postgres,
  "a trigger that stores a row in a child table",
  `create table item (id serial primary key, data jsonb not null);
    create schema parts; create table parts.item () inherits (item);
    create function route() returns trigger language plpgsql as
      $$ begin insert into parts.item values (new.*); return null; end $$;
    create trigger route before insert on item for each row execute function route()`,
  async (db, plain) => {
    const [first, ...rest] = [7, 9, 8].map((id) => ({ id, data: { long: id, a: 1 } }));
    equal(await db.item.insert(first), first);
    equal(await db.item.insertMany(rest), rest);
    await rejects(db.item.insertMany([{ data: 1 }, { data: 2 }]), skipped);
    equal(await plain("select count(*)::int from parts.item"), [[3]]);
    await rejects(db.item.insert({ data: 3 }), skipped);
    equal(await db.item.insert({ data: 4 }, { onConflict: "ignore" }), null);
    equal(await plain("select count(*)::int from parts.item"), [[5]]);
  },
);

const SKIPPING = [
  [
    postgres,
    `create function skip() returns trigger language plpgsql as $$ begin return null; end $$;
      create trigger skip before insert or update on item for each row when (new.qty < 0) execute function skip();
      create trigger z before update on item for each row execute function suppress_redundant_updates_trigger()`,
  ],
  [
    sqlite,
    `create trigger a before insert on item when new.qty < 0 begin select raise(ignore); end;
      create trigger b before update on item when new.qty < 0 or new.qty = old.qty begin select raise(ignore); end`,
  ],
];
for (const [backend, triggers] of SKIPPING) {
  const ddl = `create table item (id integer primary key, qty integer not null); ${triggers}`;
  adopted(backend, "a trigger that skips a write", ddl, async (db, plain) => {
    const [row, other, bad] = [1, 2, -1].map((qty) => ({ id: qty, qty }));
    await db.item.insert(row);
    await rejects(db.item.insert(bad), skipped);
    await rejects(db.item.insertMany([other, bad]), skipped);
    await rejects(db.item.upsert({ id: 1, qty: -1 }), skipped);
    await rejects(db.item.update(1, { qty: -1 }), skipped);
    equal(await db.item.update(5, { qty: -1 }), null);
    equal(await db.item.query().where({ id: 1 }).update({ qty: -1 }), 0);
    equal(await plain("select * from item"), [[1, 1]]);
    equal(await db.item.update(1, row), row);
    equal(await db.item.upsert(row), row);
    equal(await db.item.upsertMany([other, row]), [other, row]);
    equal(await db.item.bulkInsert([bad, { id: 3, qty: 3 }]), 1);
    const many = Array.from({ length: 40 }, (_, at) => ({ id: 10 + at, qty: at - 10 }));
    equal(await db.item.bulkInsert(many), 30);
  });
}

adopted(
  sqlite,
  "a table that ignores a clash by itself",
  "create table item (id integer primary key, name text not null unique on conflict ignore)",
  async (db) => {
    await db.item.insertMany([{ name: "a" }, { name: "b" }]);
    await rejects(db.item.insert({ name: "a" }), skipped);
    await rejects(db.item.update(2, { name: "a" }), skipped);
    equal(await db.item.insert({ name: "a" }, { onConflict: "ignore" }), null);
  },
);

adopted(
  postgres,
  "identity and generated columns come back unchanged",
  `create table item (id bigint generated always as identity primary key, qty integer not null,
    twice integer generated always as (qty * 2) stored)`,
  async (db) => {
    const row = await db.item.insert({ qty: 1 });
    const withQty = (qty) => ({ id: 1n, qty, twice: qty * 2 });
    equal(await db.item.update(1n, { ...row, qty: 2 }), withQty(2));
    equal(await db.item.update(1n, { id: 1n }), withQty(2));
    equal(await db.item.upsert({ ...row, qty: 3 }), withQty(3));
    equal(await db.item.upsertMany([{ ...row, qty: 4 }]), [withQty(4)]);
    equal(await db.item.insert(row, { onConflict: "replace" }), row);
    equal(await db.item.query().where({ id: 1n }).update(row), 1);
    await rejects(db.item.query().updateAll({ id: 5n }), /only be updated to DEFAULT/);
    await rejects(db.item.update(1n, { id: 5n }), /only be updated to DEFAULT/);
    ok((await db.item.insert({ qty: 1 })).id > 1n);
  },
);

adopted(
  postgres,
  "an identity outside the key comes back unchanged",
  "create table item (code text primary key, seq integer generated always as identity, qty integer)",
  async (db) => {
    const row = { ...(await db.item.insert({ code: "a" })), qty: 2 };
    equal(await db.item.update("a", row), { code: "a", seq: 1, qty: 2 });
    equal(await db.item.upsert(row), row);
    await rejects(db.item.update("a", { seq: 2 }), /only be updated to DEFAULT/);
  },
);

async function pagedIds(query) {
  const found = [];
  for await (const { items } of query.pages({ size: 1 })) found.push(...ids(items));
  return found;
}

for (const [backend, infinity] of [
  [sqlite, "9e999"],
  [postgres, "'infinity'::float8"],
]) {
  adopted(
    backend,
    "a page that ends at infinity",
    `create table item (id integer primary key, size double precision);
      insert into item values (1, ${infinity}), (2, -${infinity}), (3, 0), (4, null), (5, ${infinity})`,
    async (db) => equal(await pagedIds(db.item.query().orderBy("size")), [2, 3, 1, 5, 4]),
  );
}

adopted(
  mysql,
  "a key of bits",
  `create table mask (bits bit(10), id integer, flag bit(1) not null, primary key (bits, id));
    create table user (id integer primary key, bits bit(10), mask_id integer,
      foreign key (bits, mask_id) references mask (bits, id));
    insert into mask values (49, 1, 1), (1, 2, 0), (513, 3, 1); insert into user select id, bits, id from mask`,
  async (db, plain) => {
    const rows = await db.mask.findAll();
    for (const row of rows) equal(await db.mask.findById(row), row);
    equal((await db.mask.load(rows, "users")).map(ids), [[2], [1], [3]]);
    equal(await pagedIds(db.mask.query().orderBy("flag", "desc")), [1, 3, 2]);
    equal(await db.mask.upsert(rows[0]), rows[0]);
    equal(await db.mask.query().limit(2).update({ flag: false }), 2);
    equal(await plain("select id from mask where flag"), [[3]]);
  },
);

adopted(
  mysql,
  "pages in the order of a SET",
  `create table item (id integer primary key, tags set('b', 'a', 'c') not null);
    insert into item values (1, 'c'), (2, 'a'), (3, 'b,a'), (4, 'b')`,
  async (db) => equal(await pagedIds(db.item.query().orderBy("tags")), [4, 2, 3, 1]),
);

adopted(
  postgres,
  "pages of a table with no key, and a column with no order",
  "create table item (place point, id integer); insert into item values ('(1,1)', 2), ('(2,2)', 1)",
  async (db) => equal(await pagedIds(db.item.query()), [1, 2]),
);

adopted(
  sqlite,
  "a key that is not UTF-8 is refused",
  `create table team (code text not null primary key);
    create table member (id integer primary key, team_id text references team);
    insert into team values (cast(x'c328' as text)), (cast(x'c329' as text));
    insert into member (team_id) select code from team`,
  async (db) => {
    const refusal = { code: "decode", model: "Team", fields: ["code"] };
    await rejects(db.team.query().include({ members: true }).execute(), refusal);
    await rejects(db.team.query().page({ size: 1 }), refusal);
  },
);

adopted(
  sqlite,
  "keys of no type, with numbers among their texts",
  `create table team (code not null primary key);
    create table member (id integer primary key, team_id not null references team);
    insert into team values (1), (1.5), ('a'); insert into member (team_id) values ('a'), (1.5), (1), (1)`,
  async (db) => {
    const teams = await db.team.query().include({ members: true }).execute();
    equal(
      teams.map(({ members }) => ids(members)),
      [[3, 4], [2], [1]],
    );
    const members = await db.member.query().include({ team: true }).execute();
    equal(
      members.map(({ team }) => team.code),
      ["a", "1.5", "1", "1"],
    );
  },
);

adopted(
  postgres,
  "pages in the order of an hstore",
  `create extension hstore; create table item (id integer primary key, tags hstore not null);
    insert into item values (1, 'b=>1'), (2, 'a=>1')`,
  async (db) => equal(await pagedIds(db.item.query().orderBy("tags")), [2, 1]),
);

test.run();
