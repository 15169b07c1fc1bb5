import { suite } from "uvu";
import * as assert from "uvu/assert";
import { tools } from "../../../compiler/dialects/mysql/tools.js";
import { withSession } from "../../../runtime/migration-runner/session.js";
import { driftOf, historyOn, prepare, withDriver } from "../../runtime/migrations/support.js";
import { backends, mysql } from "../../support/backends.js";
import { startMariadb } from "../../support/mariadb-server.js";

const all = suite("introspection and drift on mysql");
const test = backends.includes(mysql) ? all : all.skip;

/** As plain JSON, so that a property which is undefined is absent. */
async function catalogAt(url) {
  const catalog = await withDriver(url, (driver) => tools.inspector.introspect(driver));
  return JSON.parse(JSON.stringify(catalog));
}

async function databaseWith(sql, history) {
  const url = await mysql.createUrl();
  if (history) await prepare(url, history.bundle());
  await mysql.sql(url, sql);
  return url;
}

test("an untidy database is read whole, and can be emptied", async () => {
  const url = await databaseWith(`
    create table p (a int, b varchar(5), primary key (b, a)) comment 'Parents, (all)';
    create table "c (," (
      id smallint unsigned auto_increment primary key,
      x int check (x > 0), y varchar(5) default '' comment 'default ''x'', check (no)',
      features set('a', 'b'';'), born year, doc json, place point not null, body text,
      at timestamp not null default current_timestamp on update current_timestamp,
      word varchar(9) default 'NULL', twice int as (x * 2) virtual,
      key start (body(10)), fulltext key words (body), spatial key near (place),
      unique key pair (y desc, x),
      constraint up foreign key (y, x) references p (b, a) on delete cascade on update restrict);
    create table old (n int) engine = MyISAM;
    create view v (total) as select count(*) from p where b <> ' AS 😀';
    create trigger t before insert on p for each row set new.a = 1;
    create procedure work() select 1; create function one() returns int deterministic return 1;
    create sequence tickets`);
  const { tables, views, others } = await catalogAt(url);
  const [child, old, parent] = tables;
  assert.equal([parent.comment, parent.key.columns], ["Parents, (all)", ["b", "a"]]);
  assert.equal([child.traits, old.traits], [[], ["engine MyISAM"]]);
  const collation = child.columns[2].collation;
  assert.equal(child.columns, [
    { name: "id", type: "smallint(5) unsigned", nullable: false, auto: "counter" },
    { name: "x", type: "int(11)", nullable: true },
    {
      name: "y",
      type: "varchar(5)",
      nullable: true,
      collation,
      default: "''",
      comment: "default 'x', check (no)",
    },
    { name: "features", type: "set('a','b'';')", nullable: true, collation },
    { name: "born", type: "year(4)", nullable: true },
    { name: "doc", type: "json", nullable: true },
    { name: "place", type: "point", nullable: false },
    { name: "body", type: "text", nullable: true, collation },
    {
      name: "at",
      type: "timestamp",
      nullable: false,
      default: "current_timestamp() ON UPDATE current_timestamp()",
    },
    { name: "word", type: "varchar(9)", nullable: true, collation, default: "'NULL'" },
    { name: "twice", type: "int(11)", nullable: true, computed: "`x` * 2" },
  ]);
  assert.equal(child.checks, [{ name: "x", expression: "`x` > 0" }]);
  assert.equal(child.foreignKeys, [
    {
      name: "up",
      columns: ["y", "x"],
      table: "p",
      targetColumns: ["b", "a"],
      onDelete: "cascade",
      onUpdate: "noAction",
      deferred: false,
    },
  ]);
  const describe = ({ name, unique, method, traits, parts }) =>
    [
      name,
      unique && "unique",
      method,
      ...traits,
      ...parts.map((p) => p.column + (p.descending ? "-" : "")),
    ]
      .filter(Boolean)
      .join(" ");
  assert.equal(child.indexes.map(describe).sort(), [
    "near spatial place",
    "pair unique y- x",
    "start prefix body",
    "words fulltext body",
  ]);
  assert.equal(
    views.map(({ columns }) => columns[0].name),
    ["total"],
  );
  assert.match(views[0].sql, /^select count.*' AS 😀'$/);
  assert.equal(others, [
    { kind: "sequence", name: "tickets" },
    { kind: "function", name: "one" },
    { kind: "procedure", name: "work" },
    { kind: "trigger", name: "t", table: "p" },
  ]);
  await withDriver(url, (driver) =>
    withSession(driver, {}, ({ atomically, dialect, connection }) =>
      atomically(() => dialect.dropEverything(connection)),
    ),
  );
  assert.equal(await catalogAt(url), { tables: [], views: [], enums: [], others: [] });
});

test("each property that was changed by hand counts", async () => {
  const history = historyOn(
    mysql,
    `enum Kind { a, b }
     model Team { id: int @id @auto  body: string  @@search([body]) }
     model Player {
       id: int @id  name: string  nick: string  kind: Kind  score: int = 0  on: bool
       seen: datetime = now()  twice: int @computed(score * 2)
       teamId: int? @references(Team, onDelete: cascade, name: "team_fk")
       @@unique([score], where: score > 1, name: "top")
       @@check(score >= 0, name: "positive")
     }
     view Late { select id from Player where id > 5 }
     view Same { select nick from Player }`,
  );
  const url = await databaseWith(
    `alter table player drop foreign key team_fk;
     alter table team modify id int, drop index dsm_search_team_fts;
     alter table player modify name varchar(5), modify nick longtext not null collate utf8mb4_bin,
       modify kind enum('b', 'a') not null, alter score set default 1, add extra int,
       modify seen datetime(3) not null default utc_timestamp(3) on update current_timestamp(3),
       modify twice int as (score * 3) stored, drop constraint \`dsm_player.on_type\`,
       drop constraint positive, add constraint positive check (score > 0),
       add constraint team_fk foreign key (team_id) references team (id),
       drop index top, drop column dsm_top_where, add index hand (id, score);
     alter table player add dsm_top_where tinyint as (if(score > 2, 1, null)) virtual,
       add unique top (score, dsm_top_where);
     create or replace view late as select id from player where id > 6;
     create or replace view same as SELECT (player.NICK) AS nick FROM player`,
    history,
  );
  const { differences, unmanaged } = await driftOf(url, history.snapshot());
  assert.equal(differences.map((line) => line.split(", expected")[0]).sort(), [
    "check dsm_player.on_type of player is missing",
    "check positive of player is (`score` > 0)",
    "column player.extra is not in the schema",
    "column player.kind has the type enum('b','a')",
    "column player.name allows null",
    "column player.name has the type varchar(5)",
    "column player.nick has the collation utf8mb4_bin",
    "column player.score has the default 1",
    "column player.seen has the default utc_timestamp(3) ON UPDATE current_timestamp(3)",
    "column player.twice has the formula `score` * 3",
    "column team.id is not numbered by the database",
    "foreign key team_fk of player is (team_id) to team (id)",
    "index top of player is unique (score) where `score` > 2",
    "search index dsm_search_team_fts of team lacks its index dsm_search_team_fts",
    "view late has another query",
  ]);
  assert.equal(unmanaged, ["index hand of player"]);
});

test("another spelling of the same table is no drift", async () => {
  const url = await databaseWith(
    `create table t (id integer(4) unsigned primary key, price numeric(5, 2) not null default '1.5',
       name varchar(9) not null default 'a', flag boolean not null default false,
       at timestamp not null default now() on update now(), constraint c check (((PRICE)>0)))`,
  );
  const history = historyOn(
    mysql,
    `model T { id: long @id @native(mysql: "INT UNSIGNED")  price: decimal(5, 2) = 1.50
       name: string = "a" @native(mysql: "VARCHAR( 9 )")  flag: bool = false @native(mysql: "bool")
       at: datetime = sql("CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP") @native(mysql: "timestamp")
       @@check(price > 0, name: "c") }`,
  );
  assert.equal(await driftOf(url, history.snapshot()), { differences: [], unmanaged: [] });
});

test("a server that keeps table names in lower case shows no drift for that", async () => {
  const history = historyOn(
    mysql,
    `model Guild { id: int @id  @@table("Guild") }
     model Player {
       id: int @id  name: string @unique  guildId: int @references(Guild)
       @@check(id > 0)  @@search([name])  @@table("Player")
     }
     view Named { select id, name from Player where id > 1  @@table("Named") }`,
  );
  const server = await startMariadb({ settings: ["lower-case-table-names=1"] });
  try {
    await prepare(server.url, history.bundle());
    assert.equal(await driftOf(server.url, history.snapshot()), { differences: [], unmanaged: [] });
  } finally {
    await server.stop();
  }
});

all.run();
