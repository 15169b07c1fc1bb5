import { suite, test } from "uvu";
import * as assert from "uvu/assert";
import { driftOf, historyOn, plannedHistory, prepare } from "../../runtime/migrations/support.js";
import { backends, mysql, postgres, sqlite } from "../../support/backends.js";

const NONE = { differences: [], unmanaged: [] };

const EVERYTHING = `
  enum Rarity { common, rare, epic @value("it's EPIC") }
  type Address { street: string  zip: int? }
  single Settings { volume: float = 0.8 }

  /// A doc comment, with (parentheses) and CHECK in it.
  model Thing {
    id: long @id @auto
    /// as, check (collate)
    name: string(80) = "it's" @collate(nocase) @unique
    plain: string = ""
    count: int = -5 @check(count between -10 and 10 or count in (50, 60))
    big: bigint = 9007199254740993
    ratio: float = 0.1
    on: bool = true
    token: uuid = uuid()
    sorted: uuid = uuid(7)
    price: decimal(10, 2) = 9.50 @check(price * 2 >= 0.5)
    wide: decimal(30, 4) = 1.5
    at: datetime = now()
    fixed: datetime = "2020-01-02T03:04:05.000Z"
    epoch: datetime = now() @stored(epochMillis)
    text: datetime = now() @stored(sqlText)
    day: date = "2026-01-31"
    clock: time = "13:05:00"
    data: json?
    blob: bytes?
    rarity: Rarity = epic
    rarities: Rarity[] = [common]
    tags: string[] = ["a", "b"]
    raw: int = sql("1 + 1")
    native: string @native(postgres: "char(3)", sqlite: "NCHAR(3)")
    total: int @computed(count * 2 + 1)
    shout: string @computed(upper(plain) || "!")
    home: Address?
    parentId: long? @references(Thing, onDelete: setNull, onUpdate: cascade, deferred: true)

    @@index([count desc, name], where: count > 0 and rarity <> common)
    @@index([lower(plain), wide])
    @@index([lower(name) desc, rarity])
    @@unique([plain], where: plain like "a%" and at > "2020-01-01T00:00:00.000Z")
    @@check(case when on then length(plain) < 5 else coalesce(parentId, 0) >= 0 end)
    @@softDelete
    @@search([name, plain], language: "english")
  }

  view Totals {
    select t.rarity, count(*) as things, sum(t.price) as worth, max(p.name) as parent
    from Thing t left join Thing p on p.id = t.parentId
    where t.count in (1, 2) and t.plain like "a%" and exists (select 1 from Part where n = t.count)
    group by t.rarity having count(*) > 0
  }

  view Ranked {
    with best as (select rarity, worth from Totals union all select rarity, price from Thing)
    select rarity, row_number() over (order by worth desc) as place from best
  }

  model \`Odd "one", (really)\` {
    \`check\`: int
    \`a'b\`: string
    @@id([\`a'b\`, \`check\`])
  }

  model Part {
    id: int @id
    n: int
    s: string
    @@references([s, n], \`Odd "one", (really)\`, as: odd)
  }
`;

const SMALL = `
  enum Kind { a, b }
  model Team { id: int @id @auto }
  model Player {
    id: int @id
    name: string
    kind: Kind
    score: int = 0
    teamId: int? @references(Team, onDelete: cascade, name: "team_fk", index: false)
    @@index([score desc], where: score > 1, name: "top")
    @@check(score >= 0, name: "positive")
  }
`;
const small = plannedHistory(SMALL);

/** Without what MySQL refuses: a deferred reference, a check on one that acts, and stems. */
const FOR_MYSQL = EVERYTHING.replace(", deferred: true", "")
  .replace("coalesce(parentId, 0)", "coalesce(home.zip, 0)")
  .replace(', language: "english"', "")
  .replace("sqlite: ", 'mysql: "CHAR(3)", sqlite: ')
  .replace(
    'plain: string = ""',
    'plain: string = ""  odd: string(9) = "😀\\\\\'"  @@check(odd <> "😁")',
  );

async function madeFrom(backend, history, byHand) {
  const url = await backend.createUrl();
  await prepare(url, history.bundle());
  if (byHand) await backend.sql(url, byHand);
  return url;
}

for (const backend of backends) {
  test(`${backend.name}: a database that migrations made has no drift`, async () => {
    const everything = historyOn(backend, backend === mysql ? FOR_MYSQL : EVERYTHING);
    assert.equal(await driftOf(await madeFrom(backend, everything), everything.snapshot()), NONE);
  });
}

// MySQL has other words for these changes, and its own tests of them.
for (const backend of backends.filter((other) => other !== mysql)) {
  const it = suite(`drift on ${backend.name}`);

  it("finds what was dropped, added or changed by hand", async () => {
    const url = await madeFrom(
      backend,
      small,
      `alter table player drop column name; alter table player add column extra text;
       drop index top; create index top on player (score desc) where score > 2;
       create table notes (id integer); alter table team rename to squad`,
    );
    const { differences, unmanaged } = await driftOf(url, small.snapshot());
    assert.match(differences.join("\n"), /^index top of player is .*> 2.*, expected .*> 1/m);
    assert.equal(
      differences.filter((line) => !line.startsWith("index")),
      [
        "table team is missing",
        "column player.name is missing",
        "column player.extra is not in the schema",
        "foreign key team_fk of player is (team_id) to squad (id) onDelete: cascade, expected (team_id) to team (id) onDelete: cascade",
      ],
    );
    assert.equal(unmanaged, ["table notes", "table squad"]);
  });

  it("finds a view that was replaced, and a search index that lost a part", async () => {
    const history = plannedHistory(`
      model Note { id: int @id  body: string  @@search([body]) }
      view Late { select id from Note where id > 5 }
      view Named { select id as number from Note }
      view Same { select body from Note }`);
    const { name } = history.snapshot().tables[0].search;
    const part = { sqlite: `trigger ${name}_update`, postgres: `index ${name}` }[backend.target];
    const url = await madeFrom(
      backend,
      history,
      `drop ${part}; drop view late; drop view named; drop view same;
       create view late as select id from note where id > 6;
       create view named as select id as other from note;
       create view same as SELECT (note.BODY) FROM note`,
    );
    assert.equal(await driftOf(url, history.snapshot()), {
      differences: [
        "view late has another query",
        "view named has the columns (other), expected (number)",
        `search index ${name} of note lacks its ${part}`,
      ],
      unmanaged: [],
    });
  });

  it.run();
}

test("SQLite: another spelling of the same tables is no drift", async () => {
  const url = await sqlite.createUrl();
  await sqlite.sql(
    url,
    `create table team (id integer primary key);
     create table player (
       [id] int not null check (id between -2147483648 and 2147483647), -- the key
       name varchar (9) collate binary not null,
       kind text not null check ((KIND) in ('a','b')),
       score integer not null default '0' check (score between -2147483648 and 2147483647),
       team_id integer default null references TEAM on delete cascade,
       primary key (id), check (((score) >= 0)), check (team_id between -2147483648 and 2147483647));
     create index top on player (SCORE desc) where (player.score>1)`,
  );
  const { differences, unmanaged } = await driftOf(url, small.snapshot());
  assert.equal(differences, ['check ("id" BETWEEN -2147483648 AND 2147483647) of team is missing']);
  assert.equal(unmanaged, []);
});

test("SQLite: each property of a column counts", async () => {
  const url = await sqlite.createUrl();
  await sqlite.sql(
    url,
    "create table t (id text primary key not null, a text default 'now' collate nocase, b as (1))",
  );
  const history = plannedHistory("model T { id: long @id @auto  a: datetime = now()  b: bytes? }");
  assert.equal(
    (await driftOf(url, history.snapshot())).differences.map((line) => line.split(", expected")[0]),
    [
      "column t.id has the type TEXT",
      "column t.id is not numbered by the database",
      "column t.a has the collation nocase",
      "column t.a allows null",
      "column t.a has the default 'now'",
      "column t.b has the formula 1",
    ],
  );
});

test("PostgreSQL: each property counts, and reading needs no right to write", async () => {
  const url = await madeFrom(
    postgres,
    small,
    `alter type kind add value 'c';
     alter table team alter id drop identity;
     alter table player alter name type varchar(5), alter name drop not null, alter score set default 1,
       drop constraint positive, add constraint positive check (score > 0);
     alter table player rename constraint team_fk to other_fk;
     alter index top rename to best;
     do $$ begin
       execute format('alter database %I set default_transaction_read_only = on', current_database());
     end $$`,
  );
  assert.equal(
    (await driftOf(url, small.snapshot())).differences
      .map((line) => line.split(", expected")[0])
      .sort(),
    [
      "check positive of player is ((score > 0))",
      "column player.name allows null",
      "column player.name has the type character varying(5)",
      "column player.score has the default 1",
      "column team.id is not numbered by the database",
      'enum kind has the values ["a","b","c"]',
      "foreign key team_fk of player is called other_fk",
      "index top of player is called best",
    ],
  );
});

test.run();
