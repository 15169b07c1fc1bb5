// The calls that name a row by a unique set, or inside a nested write, on keys that a Date cuts.
import { deepStrictEqual as equal, rejects } from "node:assert/strict";
import { test } from "uvu";
import { link, linkOrCreate, setLinks, unlink } from "../../runtime/index.js";
import { mysql, postgres, sqlite } from "../support/backends.js";
import { adopted } from "./support.js";

const CALLS = {
  findBy: (db, at) => db.job.findBy({ at }),
  updateBy: (db, at) => db.job.updateBy({ at }, { state: "new" }),
  "updateBy with a relation": (db, at) => db.job.updateBy({ at }, { steps: link([1]) }),
  "upsert with update": (db, at) => db.job.upsert({ at, state: "x" }, { update: { state: "new" } }),
  link: (db, at) => db.step.update(1, { job: link(at) }),
  setLinks: (db, at) => db.crew.update(1, { jobs: setLinks([{ at }]) }),
  unlink: (db, at) => db.crew.update(1, { jobs: unlink([at]) }),
  linkOrCreate: (db, at) => db.crew.update(1, { jobs: linkOrCreate([{ at, state: "x" }]) }),
  "deleteBy of a composite key": (db, at) => db.duty.deleteBy({ crewId: 1, jobId: at }),
  "linkOrCreate by a set that the parent completes": (db, at) =>
    db.crew.update(1, { duties: linkOrCreate([{ jobId: at }]) }),
};

for (const [backend, type, zeros] of [
  [sqlite, "datetime", ""],
  [postgres, "timestamptz", "000"],
  [mysql, "datetime(6)", "000"],
]) {
  const ddl = `
    create table job (at ${type} not null primary key, state varchar(9) not null);
    create table step (id integer primary key, job_id ${type}, foreign key (job_id) references job (at));
    create table crew (id integer primary key);
    create table duty (crew_id integer not null, job_id ${type} not null, primary key (crew_id, job_id),
      foreign key (crew_id) references crew (id), foreign key (job_id) references job (at));
    insert into job values ('2026-01-31 13:05:00.123${zeros}', 'keep'), ('2026-01-31 13:05:00.123456', 'old');
    insert into step values (1, null);
    insert into crew values (1);
    insert into duty select 1, at from job`;

  adopted(backend, "a copy of a key names no other row", ddl, async (db, plain) => {
    const stored = async () => [
      await plain("select state from job order by at"),
      await plain("select state from step join job on at = job_id"),
      await plain("select state from duty join job on at = job_id order by at"),
    ];
    const before = await stored();
    const { at } = await db.job.query().where({ state: "old" }).first();
    for (const [name, call] of Object.entries(CALLS)) {
      await rejects(call(db, new Date(at)), { code: "validation", message: /very Date/ }, name);
    }
    equal(await stored(), before);

    for (const call of Object.values(CALLS)) await call(db, at);
    equal(await stored(), [[["keep"], ["new"]], [["new"]], [["new"]]]);
    await rejects(db.job.findBy({ at: "noon" }), { code: "validation", message: /Job\.at/ });
  });
}

test.run();
