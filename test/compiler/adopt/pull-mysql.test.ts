import { test } from "uvu";
import * as assert from "uvu/assert";
import { backends, mysql } from "../../support/backends.js";
import { assertHas, databaseOf, ddlOf, driftOf, imported, migrate } from "./support.js";
import { pulledFrom, withRepositories } from "./support.js";

const it = backends.includes(mysql) ? test : test.skip;

const subjects = (lines) => lines.map((line) => line.replace(/:.*/, ""));
const definitionOf = async (url, name) =>
  Object.values((await mysql.sql(url, `show create table ${name}`))[0])[1];

function assertNotes({ notes }, ...expected) {
  const missing = expected.filter((part) => !notes.some((note) => note.includes(part)));
  assert.equal(missing, [], notes.join("\n"));
}

async function assertRemakes({ schema }) {
  const copy = await databaseOf(mysql, ddlOf(schema, "mysql"));
  assert.equal(await driftOf(copy, schema), { differences: [], unmanaged: [] });
}

it("MySQL's own types are kept, and their rows can be read and written", async () => {
  const result = await pulledFrom(
    mysql,
    String.raw`create table thing (
       id int unsigned primary key auto_increment, tiny tinyint default -1, padded int(5) zerofill,
       flag boolean not null default true, bit1 bit(1) default b'1', bits bit(12), made year,
       price decimal(6, 2) unsigned default 1.5, ratio float, mood enum('so-so', 'it''s', '') default 'it''s',
       extras set('a', 'b c') default 'a', code char(2), words text comment 'Some words.', doc json,
       path varchar(9) default 'a\\b\n', digest binary(2), token uuid, host inet6, place point,
       day date, clock time, at datetime(6), seen timestamp not null default current_timestamp on update current_timestamp
     ) comment 'A thing.';
     insert into thing (padded, bits, made, ratio, extras, code, words, doc, digest, token, host, place, day, clock, at)
     values (7, 258, 1999, 0.5, 'b c,a', 'x', 'é', '{"a": [1]}', 'ab', '0f8fad5b-d9cb-469f-a165-70867728950e',
       '::1', point(1, 2), '2026-01-31', '13:05:00', '2026-01-31 13:05:00.123')`,
  );
  assertHas(
    result,
    "/// A thing. model Thing {",
    'id: long @id @auto @native(mysql: "int unsigned")',
    'flag: bool = true @native(mysql: "tinyint(1)")',
    'made: int? @native(mysql: "year")',
    "mood: ThingMood? = `it's` extras:",
    `extras: string? = "a" @native(mysql: "set('a','b c')")`,
    '/// Some words. words: string? @native(mysql: "text")',
    String.raw`path: string(9)? = "a\\b\n" digest:`,
    "doc: json? path:",
    'seen: datetime = sql("current_timestamp() ON UPDATE current_timestamp()")',
  );
  const [old, copy] = await withRepositories(result.text, result.url, async (db) => {
    const { id: _, ...row } = await db.thing.findById(1);
    return [row, await db.thing.insert(row)];
  });
  assert.equal(copy, { id: 2, ...old });
  assert.equal(
    [old.padded, old.bit1, [...old.bits], old.made, old.extras, old.host, old.place.length, old.at],
    [7, true, [1, 2], 1999, "a,b c", "::1", 25, new Date("2026-01-31T13:05:00.123Z")],
  );
  assert.equal([result.leftOut, result.unmanaged], [[], []]);
  await assertRemakes(result);
});

it("a column gets a wider type where its rows do not fit the usual one", async () => {
  const result = await pulledFrom(
    mysql,
    `set sql_mode = '';
     create table old (id int primary key, never datetime, partly date, will date not null default '0000-00-00',
       span time, level tinyint(1), huge bigint unsigned, small bigint unsigned, kind enum('a'));
     insert into old values (1, 0, '2020-00-00', '2020-01-01', '-100:00:00', 5, 18446744073709551615, 1, 'z');
     create view shown as select never, level from old`,
  );
  const rows = await withRepositories(result.text, result.url, async (db) => [
    ...(await db.old.findAll()),
    ...(await db.shown.findAll()),
  ]);
  const never = "0000-00-00 00:00:00";
  assert.equal(rows, [
    {
      ...{ id: 1, never, partly: "2020-00-00", will: "2020-01-01", span: "-100:00:00", level: 5 },
      ...{ huge: "18446744073709551615", small: 1n, kind: "" },
    },
    { never, level: 5 },
  ]);
  assertNotes(result, "old.will is read as text", "old.level is an int", "old.huge is a decimal");
});

it("names may repeat from table to table, and relations have both sides", async () => {
  const result = await pulledFrom(
    mysql,
    `create table user (id int primary key, email varchar(50) unique, a int, b int, unique pair (a, b));
     create table team (id int primary key, email varchar(50) unique);
     create table member (user int not null, team_id int not null, x int, y int, primary key (user, team_id),
       foreign key (user) references user (id) on delete cascade,
       constraint team_of foreign key (team_id) references team (id), key user (x));
     create table note (id int primary key, x int, y int, foreign key (y, x) references user (a, b))`,
  );
  assertHas(
    result,
    'model Team { id: int @id email: string(50)? @unique(name: "email")',
    'model User { id: int @id email: string(50)? @unique(name: "email")',
    "teams: Team[] @through(Member)",
    "@@references([y, x], User, to: [a, b],",
  );
  assert.equal([result.leftOut, result.unmanaged], [[], []]);
  await assertRemakes(result);
});

it("a number that leads a longer key is @auto, and stays so when the key changes", async () => {
  const result = await pulledFrom(
    mysql,
    `create table visit (id int(6) zerofill auto_increment, day date not null, site int not null,
       face varchar(2) character set utf8mb4 default '😀', primary key (id, day))
     partition by hash (id) partitions 2`,
  );
  assertNotes(result, "(partitioned)", "visit.face has a ?");
  const changed = result.text.replace("[id, day]", "[id, site]");
  const insert = (text) =>
    withRepositories(text, result.url, (db) => db.visit.insert({ day: "2026-01-31", site: 1 }));
  assert.is((await insert(result.text)).id, 1);
  assert.equal((await migrate(result.url, result.text, changed)).differences, []);
  assert.is((await insert(changed)).id, 2);
});

it("expressions are portable where that means the same", async () => {
  const result = await pulledFrom(
    mysql,
    `create table part (id int primary key, unit_price int not null, name varchar(9),
       twice int as (unit_price * 2) stored, initials varchar(9) as (soundex(name)) virtual,
       constraint priced check (unit_price >= 0), constraint shaped check (name regexp '^a'),
       key by_price (unit_price desc))`,
  );
  assertHas(result, '@check(unitPrice >= 0, name: "priced")', "@computed(unitPrice * 2)");
  assert.match(result.text, "@computed(sql(");
  assertNotes(result, "part.initials is VIRTUAL");
  await assertRemakes(result);
});

it("what the schema cannot hold is listed, and a migration changes only what it is asked to", async () => {
  const result = await pulledFrom(
    mysql,
    `create table post (id int primary key, title varchar(20) not null, code varchar(5) collate utf8mb4_bin,
       state enum('new', 'old') not null, body text, place point not null, tag varchar(5),
       at timestamp null on update current_timestamp,
       key start (body(10)), fulltext words (body), spatial key near (place)) collate utf8mb3_general_ci;
     create table log (line varchar(20) character set latin1) engine MyISAM collate utf8mb3_general_ci;
     create table flyway_schema_history (id int primary key);
     create sequence ticket;
     create trigger logged after update on post for each row insert into log values (new.title);
     create procedure noop() select 1;
     create view titles as select id, title from post order by title desc;
     create sql security invoker view mine as select id from post;
     insert into post values (1, 'É', 'a', 'old', 'b', point(1, 1), 't', null)`,
  );
  assert.equal(subjects(result.leftOut).sort(), [
    ...["index near of post", "index start of post", "index words of post", "procedure noop"],
    ...["sequence ticket", "table flyway_schema_history", "trigger logged of post", "view mine"],
  ]);
  assertHas(
    result,
    'mysqlCollation: "utf8mb3_general_ci"',
    "title: string(20) code:",
    '@collate(mysql: "latin1_swedish_ci")',
  );
  assertNotes(result, "(engine MyISAM)", "no transactions");

  const before = await Promise.all(
    ["post", "titles"].map((name) => definitionOf(result.url, name)),
  );
  const changed = result.text
    .replace(/(title: +string)\(20\)/, "$1(30)")
    .replace(/(code: +string)\(5\)/, "$1(6)")
    .replace(/\bold\b/, "old, gone")
    .replace(/( at:)/, " /// When.\n$1");
  const { differences, unmanaged } = await migrate(result.url, result.text, changed);
  assert.equal([differences, unmanaged], [[], result.unmanaged]);
  assert.equal(
    await Promise.all(["post", "titles"].map((name) => definitionOf(result.url, name))),
    [
      before[0]
        .replace("varchar(20)", "varchar(30)")
        .replace("varchar(5)", "varchar(6)")
        .replace("'old'", "'old','gone'")
        .replace("current_timestamp()", "$& COMMENT 'When.'"),
      before[1],
    ],
  );
  assert.equal(await mysql.sql(result.url, "select title, state, at from post"), [
    { title: "É", state: "old", at: null },
  ]);
});

it("a Prisma schema for MySQL describes the database that Prisma makes", async () => {
  const result = await imported(`
    datasource db {\n provider = "mysql"\n url = env("DATABASE_URL")\n}
    enum Role {\n USER\n ADMIN @map("admin")\n}
    model User {
      id      String   @id @default(cuid())
      email   String   @unique @db.VarChar(80)
      role    Role     @default(ADMIN)
      active  Boolean  @default(true)
      prefs   Json     @default("{}")
      joined  DateTime @default(now())
      seen    DateTime @updatedAt @db.Timestamp(0)
      posts   Post[]
    }
    model Post {
      id       Int     @id @default(autoincrement()) @db.UnsignedInt
      body     String  @db.Text
      price    Decimal @default(1.5)
      author   User    @relation(fields: [authorId], references: [id])
      authorId String
      tags     Tag[]
      @@index([body(length: 10)])
      @@fulltext([body])
    }
    model Tag {\n id Int @id\n posts Post[]\n}`);
  const options = "DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci";
  const url = await databaseOf(
    mysql,
    `CREATE TABLE User (id VARCHAR(191) NOT NULL, email VARCHAR(80) NOT NULL,
       role ENUM('USER', 'admin') NOT NULL DEFAULT 'admin', active BOOLEAN NOT NULL DEFAULT true,
       prefs JSON NOT NULL, joined DATETIME(3) NOT NULL DEFAULT CURRENT_TIMESTAMP(3),
       seen TIMESTAMP(0) NOT NULL, UNIQUE INDEX User_email_key(email), PRIMARY KEY (id)) ${options};
     CREATE TABLE Post (id INTEGER UNSIGNED NOT NULL AUTO_INCREMENT, body TEXT NOT NULL,
       price DECIMAL(65, 30) NOT NULL DEFAULT 1.5, authorId VARCHAR(191) NOT NULL,
       INDEX Post_body_idx(body(10)), PRIMARY KEY (id)) ${options};
     CREATE TABLE Tag (id INTEGER NOT NULL, PRIMARY KEY (id)) ${options};
     CREATE TABLE _PostToTag (A INTEGER UNSIGNED NOT NULL, B INTEGER NOT NULL,
       UNIQUE INDEX _PostToTag_AB_unique(A, B), INDEX _PostToTag_B_index(B)) ${options};
     ALTER TABLE Post ADD CONSTRAINT Post_authorId_fkey FOREIGN KEY (authorId) REFERENCES User(id)
       ON DELETE RESTRICT ON UPDATE CASCADE;
     ALTER TABLE _PostToTag ADD CONSTRAINT _PostToTag_A_fkey FOREIGN KEY (A) REFERENCES Post(id)
       ON DELETE CASCADE ON UPDATE CASCADE;
     ALTER TABLE _PostToTag ADD CONSTRAINT _PostToTag_B_fkey FOREIGN KEY (B) REFERENCES Tag(id)
       ON DELETE CASCADE ON UPDATE CASCADE`,
  );
  assert.equal(subjects(result.leftOut), ["@@fulltext on Post", "index Post_body_idx of Post"]);
  assert.equal(await driftOf(url, result.schema), {
    differences: [],
    unmanaged: ["index Post_body_idx of Post"],
  });
  const user = await withRepositories(result.text, url, (db) => db.user.insert({ email: "a" }));
  assert.equal([user.role, user.active, user.prefs], ["ADMIN", true, {}]);
  await assertRemakes(result);
  // A reference needs the collation of its target, whatever the database's is.
  const more = `${result.text} model Like { userId: string @id @references(User) }`;
  assert.equal((await migrate(url, result.text, more)).differences, []);
});

test.run();
