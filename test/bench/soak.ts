// Mixed load for a long time, to show that memory, handles and statement caches stay flat:
// `node --expose-gc --import tsx test/bench/soak.ts [minutes] [pause in milliseconds]`. Linux only.
import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { contains, gte, oneOf, or } from "../../runtime/index.js";
import { among, assets, json, memory, mysql, postgres, sqlite } from "../support/backends.js";
import { hasMariadb, startMariadb } from "../support/mariadb-server.js";
import { startPostgres } from "../support/postgres-server.js";
import { buildProject } from "../support/project.js";

const [minutes = 15, pause = 0] = process.argv.slice(2).map(Number);
const REPORTS = 5;
const NUMBERS = [..."abcdefgh"];

const project = await buildProject(`
  database Soak { targets: [sqlite, postgres, mysql] }
  model Team { id: int @id  members: Member[] }
  model Member {
    id: int @id @auto
    name: string @unique
    teamId: int @references(Team)
    ${NUMBERS.map((name) => `${name}: int = 0`).join("\n")}
    @@search([name])
  }
  query sizes(least: int) { select teamId, count(*) as size from Member group by teamId having count(*) >= :least }`);

const any = (count) => Math.floor(Math.random() * count);
const someFields = () => NUMBERS.filter(() => any(2) > 0);
const valuesOf = (fields, value) => Object.fromEntries(fields.map((name) => [name, value(name)]));

/** Filters and patches take thousands of shapes, which is more than any cache keeps. */
const CALLS = [
  (db) => db.member.upsert({ name: `m${any(200)}`, teamId: any(5) }),
  (db) => db.member.insert({ name: `m${any(200)}`, teamId: any(6) }),
  (db) =>
    db.member
      .query()
      .where({ name: `m${any(200)}` })
      .delete(),
  (db) =>
    db.member
      .query()
      .where({ teamId: any(5) })
      .limit(2)
      .update({ a: 1, ...valuesOf(someFields(), () => any(9)) }),
  (db) =>
    db.member
      .query()
      .where(valuesOf(someFields(), () => [1, gte(2), oneOf([3, 4])][any(3)]))
      .execute(),
  (db) =>
    db.member
      .query()
      .where(or({ name: contains("1") }, { a: 2 }))
      .page({ size: 1 + any(50) }),
  (db) =>
    db.team
      .query()
      .include({ members: (members) => members.limit(any(20)) })
      .execute(),
  (db) => db.member.search(`m${any(200)}`).execute(),
  (db) => db.queries.sizes({ least: any(9) }),
  (db) =>
    db.kysely
      .selectFrom("member")
      .select(`a as x${any(1e6)}`)
      .limit(1)
      .execute(),
  (db) =>
    db.transaction(async (tx) => {
      await tx.member.upsert({ name: `m${any(200)}`, teamId: 0 });
      if (any(2) > 0) await tx.team.insert({ id: 0 });
    }),
  async (db) => {
    for await (const row of db.member.query().stream({ batchSize: 5 })) if (row.id % 3 === 0) break;
  },
  async (db) => {
    for await (const rows of db.member.query().limit(3).observe()) return rows;
  },
];

const servers = await Promise.all([startPostgres(), hasMariadb ? startMariadb() : undefined]);
process.env.DSM_TEST_POSTGRES = servers[0].url;
if (servers[1]) process.env.DSM_TEST_MYSQL = servers[1].url;

const opened = [];
for (const backend of among([sqlite, memory, json, assets, postgres, mysql])) {
  const { db, url } = await project.open(backend);
  await db.team.insertMany([0, 1, 2, 3, 4].map((id) => ({ id })));
  db.member
    .query()
    .where({ a: 1 })
    .observe()
    .subscribe(() => {});
  opened.push({ db, url, backend });
}

let calls = 0;
let isOver = false;
async function work({ db }) {
  while (!isOver) {
    await CALLS[any(CALLS.length)](db).catch((error) => {
      if (!["unique", "foreignKey", "serialization"].includes(error.code)) throw error;
    });
    calls++;
    await sleep(pause);
  }
}

async function serverStatements({ db, url, backend }) {
  if (backend === postgres) {
    const rows = await db.kysely.selectFrom("pg_prepared_statements").select("name").execute();
    return `${rows.length} statements on a PostgreSQL connection`;
  }
  if (backend !== mysql) return [];
  const [{ Value }] = await mysql.sql(url, "show global status like 'Prepared_stmt_count'");
  return `${Value} on MariaDB`;
}

const workers = Promise.all([...opened, ...opened].map(work));
try {
  for (let report = 1; report <= REPORTS; report++) {
    await Promise.race([workers, sleep((minutes * 60_000) / REPORTS)]);
    globalThis.gc();
    const { heapUsed, rss } = process.memoryUsage();
    const figures = [
      `${calls} calls`,
      `heap ${(heapUsed / 2 ** 20).toFixed(1)} MB`,
      `resident ${Math.round(rss / 2 ** 20)} MB`,
      `${readdirSync("/proc/self/fd").length} open files`,
      ...(await Promise.all(opened.map(serverStatements))).flat(),
    ];
    console.log(`${(minutes * report) / REPORTS} min: ${figures.join(", ")}`);
  }
} finally {
  isOver = true;
  await workers.catch(() => {});
  await Promise.all(opened.map(({ db }) => db.close()));
  await Promise.all(servers.map((server) => server?.stop()));
}
