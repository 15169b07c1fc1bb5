// Columns that hold more than a Date shows.
import { deepStrictEqual as equal, match } from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { sql } from "kysely";
import { test } from "uvu";
import { gt, gte, oneOf } from "../../runtime/index.js";
import { pulledFrom } from "../compiler/adopt/support.js";
import { backends } from "../support/backends.js";
import { pluck, rejects } from "../support/conformance.js";
import { generateProject } from "../support/project.js";

const TYPES = { sqlite: "datetime", postgres: "timestamptz", mysql: "datetime(6)" };
const ZONES = { sqlite: "", postgres: "+00", mysql: "" };
const MORE = `
  model Own { id: int @id  at: datetime }
  query jobAt(at: datetime): one { select * from Job where at = :at }
  query jobsAmong(ats: datetime[]) { select at, state from Job where at in :ats order by state }
  query stampNote(id: long, at: datetime) { update Note set seen = :at where id = :id }`;

const ddl = ({ target }) => {
  const at = (fraction) => `'2026-01-31 13:05:00.${fraction}${ZONES[target]}'`;
  const type = TYPES[target];
  return `
    create table job (at ${type} not null primary key, state varchar(9) not null);
    create table step (id integer primary key, job_at ${type} not null, foreign key (job_at) references job (at));
    create table note (id integer primary key, seen ${type}, body varchar(9));
    insert into job values (${at(target === "sqlite" ? 123 : 123000)}, 'keep'), (${at(123456)}, 'old'), (${at(987654)}, 'lone');
    insert into step select 1, at from job where state = 'keep';
    insert into step select 2, at from job where state = 'lone';
    insert into note values (1, ${at(123756)}, 'a'), (2, null, 'b')`;
};

const COPIES = {
  structuredClone,
  JSON: (row) =>
    JSON.parse(JSON.stringify(row), (name, value) =>
      value && /^(at|jobAt|seen)$/.test(name) ? new Date(value) : value,
    ),
};

/** Release 0.1 did not say which columns can hold more than milliseconds. */
function unsay(folder) {
  for (const name of readdirSync(join(folder, "models"))) {
    const path = join(folder, "models", name);
    writeFileSync(path, readFileSync(path, "utf8").replace(/, finerOn: \[.*?\]/g, ""));
  }
}

for (const backend of backends) {
  for (const release of ["today's code", "0.1's code"]) {
    let generated;
    async function open() {
      const { url, text } = await pulledFrom(backend, ddl(backend));
      const own =
        backend.target === "sqlite" ? "text" : TYPES[backend.target].replace(/(\(6\))?$/, "(3)");
      await backend.sql(url, `create table own (id integer primary key, at ${own} not null)`);
      if (!generated) {
        const { output } = generateProject(text + MORE);
        if (release === "0.1's code") unsay(output);
        generated = await import(pathToFileURL(join(output, "index.ts")).href);
      }
      const db = await generated.connect(url, { checkMigrations: false });
      const asText = backend.target === "mysql" ? "char" : "text";
      /** The fractions of a second, as they are stored. */
      const stored = async (table, column, order) => {
        const query = `select cast(${column} as ${asText}) as at from ${table} order by ${order}`;
        const rows = await backend.sql(url, query);
        return rows.map(({ at }) => at && /\.(\d*[1-9])/.exec(at)[1]);
      };
      const job = (state) => db.job.query().where({ state }).first();
      const states = async () => pluck(await db.job.query().orderBy("at").execute(), "state");
      return { db, stored, job, states, [Symbol.asyncDispose]: () => db.close() };
    }
    const check = (name, work) =>
      test(`${backend.name}, ${release}: ${name}`, async () => {
        await using opened = await open();
        await work(opened);
      });

    check("a row that was read is found, changed and deleted by its key", async (opened) => {
      const { db, job, states, stored } = opened;
      const [keep, old, lone] = [await job("keep"), await job("old"), await job("lone")];
      equal(old, { at: new Date("2026-01-31T13:05:00.123Z"), state: "old" });
      for (const row of [keep, old, lone]) equal(await db.job.findById(row.at), row);
      equal((await db.job.update(old.at, { ...old, state: "older" })).state, "older");
      equal((await db.job.update(old.at, { ...structuredClone(old), state: "x" })).state, "x");
      equal((await db.job.upsert({ ...old, state: "oldest" })).state, "oldest");
      await db.job.upsertMany([keep, { ...lone, state: "alone" }]);
      equal(await states(), ["keep", "oldest", "alone"]);
      equal(await stored("job", "at", "at"), ["123", "123456", "987654"]);
      equal(await db.job.delete(old.at), true);
      equal(await states(), ["keep", "alone"]);
      await db.job.insert(old);
      equal(await stored("job", "at", "at"), ["123", "123456", "987654"]);
    });

    check("limited writes, filters, pages and relations tell the rows apart", async (opened) => {
      const { db, job, states } = opened;
      const [keep, old, lone] = [await job("keep"), await job("old"), await job("lone")];
      const where = async (at) =>
        pluck(await db.job.query().where({ at }).orderBy("at").execute(), "state");
      equal(await where(old.at), ["old"]);
      equal(await where(oneOf([old.at, lone.at])), ["old", "lone"]);
      equal([await where(gt(old.at)), await where(gte(old.at))], [["lone"], ["old", "lone"]]);
      const { next } = await db.job.query().orderBy("at").page({ size: 2 });
      equal((await db.job.query().orderBy("at").page({ size: 2, after: next })).items, [lone]);

      const jobs = await db.job.query().orderBy("at").include({ steps: true }).execute();
      const ids = (lists) => lists.map((steps) => pluck(steps, "id").map(Number));
      equal(ids(pluck(jobs, "steps")), [[1], [], [2]]);
      equal(ids(await db.job.load([keep, old, lone], "steps")), [[1], [], [2]]);
      const steps = await db.step.query().orderBy("id").execute();
      equal(pluck(await db.step.load(steps, "jobAtJob"), "state"), ["keep", "lone"]);

      equal(await db.job.query().where({ state: "old" }).limit(1).update({ state: "gone" }), 1);
      equal(await db.job.query().where({ state: "gone" }).limit(1).delete(), 1);
      equal(await states(), ["keep", "lone"]);
    });

    check("a row or its copy is written back whole", async ({ db, stored }) => {
      const note = await db.note.findById(1);
      for (const copy of [(row) => row, ...Object.values(COPIES)]) {
        await db.note.update(1, { ...copy(note), body: "c" });
        await db.note.upsert({ ...copy(note), body: "d" });
        await db.note.bulkUpsert([copy(note), { id: 2, seen: null }]);
        await db.note.query().where({ id: 1 }).limit(1).update(copy(note));
        equal(await stored("note", "seen", "id"), ["123756", null]);
      }
      await db.note.insert({ ...note, id: 3 });
      note.seen.setUTCMilliseconds(124);
      await db.note.update(1, note);
      equal(await stored("note", "seen", "id"), ["124", null, "123756"]);
      await db.note.upsert({ id: 3, seen: null });
      equal(await stored("note", "seen", "id"), ["124", null, null]);
    });

    check("a copy of a key is refused where it could name another row", async (opened) => {
      const { db, job, states } = opened;
      const refused = {
        code: "validation",
        model: "Job",
        fields: ["at"],
        message: /datetime\(6\)/,
      };
      for (const copy of Object.values(COPIES)) {
        for (const row of [copy(await job("old")), copy(await job("lone"))]) {
          await rejects(db.job.findById(row.at), refused);
          await rejects(db.job.update(row.at, { state: "x" }), refused);
          await rejects(db.job.upsert(row), refused);
          await rejects(db.job.upsertMany([row]), refused);
          await rejects(db.job.delete(row.at), refused);
          await rejects(db.job.load(row, "steps"), refused);
        }
      }
      equal(await states(), ["keep", "old", "lone"]);
      const fresh = { at: new Date("2026-01-31T13:05:00.124Z"), state: "new" };
      equal([await db.job.upsert(fresh), await db.job.findById(fresh.at)], [fresh, fresh]);
    });

    check("Kysely and named queries take and give the whole value", async (opened) => {
      const { db, job, stored } = opened;
      const [old, lone] = [await job("old"), await job("lone")];
      const found = db.kysely.selectFrom("job").selectAll().where("at", "=", old.at);
      const [row] = await found.execute();
      equal(await db.job.findById(row.at), old);
      await db.kysely.updateTable("note").set({ seen: row.at }).where("id", "=", 2).execute();
      equal(await stored("note", "seen", "id"), ["123756", "123456"]);
      if (backend.target !== "sqlite") {
        const { rows } = await sql`select state from job where at = ${old.at}`.execute(db.kysely);
        equal(rows, [{ state: "old" }]);
      }

      equal(await db.queries.jobAt({ at: old.at }), old);
      const listed = await db.queries.jobsAmong({ ats: [old.at, lone.at] });
      equal(listed, [lone, old]);
      equal(await db.job.findById(listed[1].at), old);
      await db.queries.stampNote({ id: 2, at: listed[0].at });
      equal(await stored("note", "seen", "id"), ["123756", "987654"]);
    });

    const REPOINTS = {
      update: (db, jobAt) => db.step.update(1, { jobAt }),
      query: (db, jobAt) => db.step.query().where({ id: 1 }).update({ jobAt }),
      limited: (db, jobAt) => db.step.query().orderBy("id").limit(1).update({ jobAt }),
      upsert: (db, jobAt) => db.step.upsert({ id: 1, jobAt }),
      upsertMany: (db, jobAt) => db.step.upsertMany([{ id: 1, jobAt }]),
    };
    check("a reference moves between keys that read alike, or is refused", async (opened) => {
      const { db, job, stored } = opened;
      const [keep, old, lone] = [await job("keep"), await job("old"), await job("lone")];
      const first = async () => (await stored("step", "job_at", "id"))[0];
      for (const [name, repoint] of Object.entries(REPOINTS)) {
        await repoint(db, old.at);
        await rejects(repoint(db, new Date(keep.at)), {
          code: "validation",
          message: /Step.*jobAt/s,
        });
        equal(await first(), "123456", name);
        await repoint(db, keep.at);
        equal(await first(), "123", name);
        // No other job has this time, so a copy can only mean the stored one.
        await repoint(db, lone.at);
        await repoint(db, new Date(lone.at));
        equal(await first(), "987654", name);
      }
    });

    if (release === "0.1's code") continue;
    check("a column of milliseconds takes what the Date shows", async ({ db, job }) => {
      const { at } = await job("lone");
      equal(await db.own.insert({ id: 1, at }), { id: 1, at });
      equal(await db.own.query().where({ at }).count(), 1);
      match(JSON.stringify(at), /\.987Z/);
    });
  }
}

test.run();
