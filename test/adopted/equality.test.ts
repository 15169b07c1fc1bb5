// Each table is written in its database's own SQL and pulled, and the database's join is the judge.
import { deepStrictEqual as equal, rejects } from "node:assert/strict";
import { test } from "uvu";
import { deleteLinked, link, or, setLinks, unlink, updateLinked } from "../../runtime/index.js";
import { mysql, postgres, sqlite } from "../support/backends.js";
import { adopted, ids, pagedIds } from "./support.js";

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
    for (const [at, team] of (await teams.execute()).entries()) {
      equal(ids(await db.member.query().where({ team }).orderBy("id").execute()), expected[at]);
      equal(ids(await db.badge.query().where({ team }).orderBy("id").execute()), expected[at]);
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

  const withFans = `${ddl} create table fan (id integer primary key, team_id ${type}, n integer,
      foreign key (team_id) references team (code));
    insert into fan select id, team_id, 0 from member;
    alter table team add n integer;`;
  const nestedWrites = async (db, plain) => {
    const all = [...children.keys()];
    const own = all.filter((id) => children[id][1] === 0);
    const others = all.filter((id) => !own.includes(id));
    const idsIn = async (rows) => (await plain(`select id from ${rows} order by id`)).flat();
    const { code } = await db.team.query().where({ id: 0 }).first();
    const write = (patch) => db.team.update(code, patch);
    const entered = "sport where id in (select sport_id from entry)";

    const spellings = await plain("select team_id from fan order by id");
    await write({ fans: setLinks(own) });
    equal(await plain("select team_id from fan order by id"), spellings);
    await write({ fans: updateLinked({}, { n: 1 }) });
    equal(await idsIn("fan where n = 1"), own);
    await db.fan.update(own.at(-1), { team: updateLinked({ n: 1 }) });
    equal(await idsIn("team where n = 1"), [0]);
    await db.sport.update(own.at(-1), { teams: updateLinked({}, { n: 2 }) });
    equal(await idsIn("team where n = 2"), [0]);

    await write({ fans: setLinks([]), badges: deleteLinked({}) });
    equal(await idsIn("fan where team_id is null"), own);
    equal(await idsIn("badge"), others);
    const last = await db.team.query().orderBy("id", "desc").first();
    await db.team.update(last.code, { fans: link(others) });
    equal(await idsIn("team where exists (select 1 from fan where code = team_id)"), [last.id]);

    await db.sport.update(own.at(-1), { teams: unlink([code]) });
    equal(await idsIn(entered), [...own.slice(0, -1), ...others]);
    await write({ sports: setLinks([]) });
    equal(await idsIn(entered), others);
  };
  if (type !== keyType || families[0][0] === "Owls") {
    adopted(backend, `nested writes from ${type} to ${keyType}`, withFans, nestedWrites);
  }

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

test.run();
