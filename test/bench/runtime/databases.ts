// One database of each kind, which all contenders use in turn.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { startPostgres } from "../../support/postgres-server.js";
import { columnOf, openSqlite, selectList, VISIT } from "./contenders/shared.js";
import * as data from "./data.js";

export interface BenchDatabase {
  readonly url: string;
  readonly title: string;
  resetWritten(): Promise<void>;
  countVisits(): Promise<number>;
  /** The rows of the tables that are written to. */
  written(): Promise<object[]>;
  stop(): Promise<void>;
}

const SERVERS = {
  async sqlite(folder) {
    const url = `sqlite:${join(folder, "blog.db")}`;
    const db = openSqlite(url);
    return {
      url,
      title: `SQLite ${db.prepare("select sqlite_version()").pluck().get()}`,
      script: (sql) => db.exec(sql),
      rows: (sql) => db.prepare(sql).all(),
      analyze: "analyze",
      empty: `delete from visit; delete from choice; delete from poll;
        delete from sqlite_sequence where name in ('visit', 'choice', 'poll');
        pragma wal_checkpoint(restart)`,
      stop: () => db.close(),
    };
  },
  async postgres() {
    // Nothing that one contender leaves behind is to be cleaned up in the time of the next.
    const settings = ["autovacuum=off", "max_wal_size=8GB", "checkpoint_timeout=1h"];
    // Prisma's adapter misreads a timestamptz in any other zone.
    const server = await startPostgres({ settings: [...settings, "timezone=UTC"] });
    const client = new pg.Client(server.url);
    await client.connect();
    const rows = async (sql) => (await client.query(sql)).rows;
    return {
      url: server.url,
      title: `PostgreSQL ${(await rows("show server_version"))[0].server_version}`,
      script: rows,
      rows,
      analyze: "vacuum analyze",
      empty: "truncate visit, choice, poll restart identity",
      stop: () => client.end().then(server.stop),
    };
  },
};

export const DATABASES = Object.keys(SERVERS);

function insertSql(table, rows) {
  const literal = (value) => {
    if (value instanceof Date) return `'${value.toISOString()}'`;
    return typeof value === "string" ? `'${value}'` : String(value);
  };
  const tuples = rows.map((row) => `(${Object.values(row).map(literal)})`);
  return `insert into ${table} (${Object.keys(rows[0]).map(columnOf)}) values ${tuples}`;
}

export async function startDatabase(name: string, folder: string): Promise<BenchDatabase> {
  const { url, title, script, rows, analyze, empty, stop } = await SERVERS[name](folder);
  const firstVisits = insertSql("visit", data.rowsOf(data.VISITS, data.visitAt));
  await script(readFileSync(join(folder, "generated/sql", name, "schema.sql"), "utf8"));
  await script(insertSql("author", data.rowsOf(data.AUTHORS, data.authorAt)));
  await script(insertSql("post", data.rowsOf(data.POSTS, data.postAt)));
  await script(firstVisits);
  await script(analyze);
  return {
    url,
    title,
    resetWritten: () => script(`${empty}; ${firstVisits}`),
    countVisits: async () => Number((await rows("select count(*) as n from visit"))[0].n),
    async written() {
      const stored = await rows(`select ${selectList(VISIT)} from visit order by id`);
      // On SQLite, each contender has its own spelling of UTC.
      const visits = stored.map((row) => ({ ...row, startedAt: new Date(row.startedAt) }));
      const polled = "select * from choice join poll on poll.id = poll_id order by choice.id";
      return [...visits, ...(await rows(polled))];
    },
    stop,
  };
}
