import { deepStrictEqual as equal, match, throws } from "node:assert/strict";
import { test } from "uvu";
import { gt, lte, oneOf } from "../../runtime/index.js";
import { driftOf, migrate, withRepositories } from "../compiler/adopt/support.js";
import { schemaOf } from "../compiler/migrate/support/history.js";
import { backends, everyBackend } from "../support/backends.js";
import { pluck, rejects } from "../support/conformance.js";
import { buildProject } from "../support/project.js";

const settings = `database Log { targets: [${[...new Set(["sqlite", ...backends.map(({ target }) => target)])]}, sqlserver] }`;
const at = (fraction) => `2026-01-31T13:05:00.${fraction}Z`;
const [FIRST, SECOND, THIRD] = ["000000", "000456", "123000"].map(at);

const project = await buildProject(`${settings}
  type Mark { at: datetime(6) }
  model Event {
    at:      datetime(6) @id @min("2020-01-01T00:00:00.000001Z")
    spaced:  datetime(6)? @stored(sqlText)
    since:   datetime(6) = "2026-01-31T15:05:00.000001+02:00"
    made:    datetime(6) = now()
    changed: datetime(6) @updatedAt
    coarse:  datetime?
    marks:   json<Mark[]>?
    times:   datetime(6)[]?
  }
  query after(at: datetime(6)) { select at, spaced from Event where at > :at and spaced > :at order by at }
  query among(ats: datetime(6)[]): map(at, spaced) { select at, spaced from Event where at in :ats and spaced in :ats }
  query before(at: datetime) { select at from Event where at <= :at and spaced <= :at and made <= now() order by at }
  query parts(): one {
    select cast(at as datetime) as cut, cast(spaced as string) as text, cast(at as time) as clock,
      year(at) as year, coalesce(coarse, spaced) as either
    from Event where spaced = '2026-01-31 13:05:00.000456'
  }
  query latest(): value { select max(spaced) from Event }
  query add(at: datetime(6)) { insert into Event (at, spaced) values (:at, :at) }`);

for (const backend of everyBackend) {
  async function filled() {
    const { db } = await project.open(backend);
    await db.event.insertMany([THIRD, FIRST].map((at) => ({ at, spaced: at })));
    await db.queries.add({ at: SECOND });
    return db;
  }

  test(`${backend.name}: datetime(6) is read, written and compared to the microsecond`, async () => {
    await using db = await filled();
    const row = await db.event.update(SECOND, { marks: [{ at: SECOND }], times: [THIRD, SECOND] });
    equal(await db.event.findById("2026-01-31T14:05:00.000456+01:00"), row);
    equal([row.at, row.spaced, row.since], [SECOND, SECOND, at("000001")]);
    equal([row.marks, row.times], [[{ at: SECOND }], [THIRD, SECOND]]);
    for (const stamp of [row.made, row.changed]) match(stamp, /^\d{4}-.{14}\.\d{6}Z$/);
    equal(await db.event.query().where({ at: SECOND, made: row.made }).count(), 1);
    for (const field of ["at", "spaced"]) {
      const where = async (filter) =>
        pluck(
          await db.event
            .query()
            .where({ [field]: filter })
            .orderBy(field)
            .execute(),
          field,
        );
      equal(await where(gt(FIRST)), [SECOND, THIRD]);
      equal(await where(lte(SECOND)), [FIRST, SECOND]);
      equal(await where(oneOf([FIRST, at("123"), at("000457")])), [FIRST, THIRD]);
    }
    const found = db.kysely.selectFrom("event").select("at").where("at", ">", at("001"));
    equal(await found.execute(), [{ at: THIRD }]);
  });

  test(`${backend.name}: datetime(6) refuses what it cannot hold`, async () => {
    await using db = await filled();
    const wrong = [
      new Date(),
      at("1234567"),
      "2026-01-31T13:05:00",
      "2026-02-30T13:05:00Z",
      "2020-01-01T00:00:00Z",
    ];
    for (const value of wrong) {
      await rejects(db.event.insert({ at: value }), { code: "validation", fields: ["at"] });
    }
  });

  test(`${backend.name}: queries keep the microseconds of datetime(6)`, async () => {
    await using db = await filled();
    const { queries } = db;
    equal(
      await queries.after({ at: at("000455") }),
      [SECOND, THIRD].map((at) => ({ at, spaced: at })),
    );
    equal(await queries.among({ ats: [SECOND, at("123001")] }), new Map([[SECOND, SECOND]]));
    equal(await queries.before({ at: new Date(FIRST) }), [{ at: FIRST }]);
    equal(await queries.parts(), {
      cut: new Date(FIRST),
      text: SECOND,
      clock: "13:05:00.000456",
      year: 2026,
      either: SECOND,
    });
    equal(await queries.latest(), THIRD);
  });
}

const NATIVE = '@native(sqlite: "DATETIME", postgres: "timestamptz", mysql: "datetime(6)")';
const withField = (field) => `${settings}\nmodel Item { id: int @id  at: ${field} }`;

// These reach the database by its URL, which a custom driver lacks.
for (const backend of backends.filter(({ sql }) => sql)) {
  async function migrated(before, value, after) {
    const { db, url } = await (await buildProject(withField(before))).open(backend);
    await db.close();
    await backend.sql(url, `drop table dsm_migrations; insert into item values (1, ${value})`);
    equal((await migrate(url, withField(before), withField(after))).differences, []);
    return withRepositories(withField(after), url, async (db) => {
      const { at } = await db.item.findById(1);
      equal(await db.item.query().where({ at }).count(), 1);
      return at;
    });
  }
  const stored = (fraction) =>
    `'${backend.target === "mysql" ? at(fraction).slice(0, -1) : at(fraction)}'`;

  test(`${backend.name}: a migration widens a datetime, and keeps what its column held`, async () => {
    equal(await migrated("datetime", stored("123"), "datetime(6)"), THIRD);
    equal(await migrated("datetime @stored(epochMillis)", Date.parse(THIRD), "datetime(6)"), THIRD);
    equal(await migrated(`datetime ${NATIVE}`, stored("000456"), `datetime(6) ${NATIVE}`), SECOND);
    equal(await migrated(`datetime ${NATIVE}`, stored("000456"), "datetime(6)"), SECOND);
    equal(await migrated("datetime(6)", stored("000456"), "datetime(6) @stored(sqlText)"), SECOND);
  });

  test(`${backend.name}: a migration narrows a datetime(6) only where nothing is cut`, async () => {
    equal(await migrated("datetime(6)", stored("123000"), "datetime"), new Date(THIRD));
    equal(await migrated("datetime(6)", stored("123000"), "string"), at("123"));
    for (const after of ["datetime", "string", "datetime @stored(epochMillis)"]) {
      await rejects(migrated("datetime(6)", stored("000456"), after), {
        code: "migration",
        message: /\bat\b/,
      });
    }
  });

  test(`${backend.name}: a new database of datetime(6) fields has no drift`, async () => {
    const { db, url } = await project.open(backend);
    await db.close();
    equal((await driftOf(url, project.schema)).differences, []);
  });
}

test("the checker refuses what would cut a datetime(6)", () => {
  const mistakes = {
    "model A { id: int @id  at: datetime(3) }": /takes no argument but 6/,
    "model A { id: int @id  at: datetime(6) @stored(epochMillis) }": /to store it as a number/,
    "model A { at: datetime(6) @id  b: datetime }\nquery q() { update A set b = at where b < at }":
      /Expected `datetime` for `b`/,
    "model A { at: datetime(6) @id }\nquery q() { select add_days(at, 1) as later from A }":
      /but this is `datetime\(6\)`/,
    "model A { at: datetime(6) @id }\nmodel B { at: datetime @id @references(A) }": /datetime\(6\)/,
  };
  for (const [text, message] of Object.entries(mistakes)) throws(() => schemaOf(text), message);
});

test.run();
