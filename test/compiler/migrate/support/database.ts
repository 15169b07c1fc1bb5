import Sqlite from "better-sqlite3";
import { createConnection } from "mysql2/promise";
import pg from "pg";
import { dialects } from "../../../../compiler/dialects/index.js";
import { downJob, revertMigration } from "../../../../runtime/migration-runner/apply.js";
import { prepareDatabase } from "../../../../runtime/migration-runner/index.js";
import { withSession } from "../../../../runtime/migration-runner/session.js";
import { openDriver } from "../../../../runtime/node.js";
import { mysqlStructure, postgresStructure, sqliteStructure, structureLines } from "./structure.js";

// Migrations go through the real runner. Everything else uses a bare connection of its own.

const ONLY_MYSQL = "database Test { targets: [mysql] }";

async function sqliteStructureOf(ddl) {
  const fresh = new Sqlite(":memory:").exec(ddl);
  try {
    return sqliteStructure(fresh);
  } finally {
    fresh.close();
  }
}

const bare = {
  json: throughFiles,
  assets: throughFiles,
  async sqlite(url) {
    const connection = new Sqlite(url.slice("sqlite:".length)).defaultSafeIntegers();
    connection.pragma("synchronous = OFF");
    return {
      rows: async (sql) => connection.prepare(sql).raw().all(),
      run: async (sql) => void connection.exec(sql),
      structure: async () => sqliteStructure(connection),
      structureOf: sqliteStructureOf,
      close: async () => void connection.close(),
    };
  },
  async postgres(url) {
    const client = new pg.Client(url);
    await client.connect();
    await client.query("SET TIME ZONE 'UTC'; SET jit = off");
    return {
      rows: async (text) => (await client.query({ text, rowMode: "array" })).rows,
      run: async (sql) => void (await client.query(sql)),
      structure: () => postgresStructure(client),
      async structureOf(ddl) {
        try {
          await client.query(`BEGIN; CREATE SCHEMA fresh; SET LOCAL search_path = fresh;\n${ddl}`);
          return await postgresStructure(client);
        } finally {
          await client.query("ROLLBACK");
        }
      },
      close: () => client.end(),
    };
  },
  /** It reads SQL as the others do, but for the schema itself, which goes through the defaults. */
  async mysql(uri) {
    const exact = { supportBigNumbers: true, dateStrings: true, jsonStrings: true };
    const client = await createConnection({ uri, multipleStatements: true, ...exact });
    const rows = async (sql) => (await client.query({ sql, rowsAsArray: true }))[0];
    const own = new URL(uri).pathname.slice(1);
    const settle = `USE ${own}; SET NAMES utf8mb4 COLLATE utf8mb4_nopad_bin, time_zone = '+00:00',
      sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO,ANSI_QUOTES,PIPES_AS_CONCAT,NO_BACKSLASH_ESCAPES'`;
    await rows(settle);
    return {
      rows,
      run: async (sql) => void (await rows(sql)),
      structure: () => mysqlStructure(rows),
      async structureOf(ddl) {
        await rows(`SET sql_mode = DEFAULT; CREATE DATABASE ${own}_fresh; USE ${own}_fresh`);
        try {
          await rows(`${ddl}\n${settle.replace(own, `${own}_fresh`)}`);
          return await mysqlStructure(rows);
        } finally {
          await rows(`DROP DATABASE ${own}_fresh; ${settle}`);
        }
      },
      close: () => client.end(),
    };
  },
};

/** A second connection to a folder has its own copy, so all that the two share goes through files. */
async function throughFiles(url, options) {
  const driver = await openDriver(url, options);
  const rows = async (sql) => driver.rows({ sql, writes: true, wideIntegers: true }, []);
  return {
    rows,
    async run(sql) {
      const connection = await driver.acquire();
      try {
        await connection.script(sql);
      } finally {
        connection.release();
      }
    },
    async structure() {
      const all = await rows("SELECT type, name, sql FROM sqlite_schema");
      return structureLines(all.map(([type, name, sql]) => ({ type, name, sql })));
    },
    structureOf: sqliteStructureOf,
    close: () => driver.close(),
  };
}

export async function openDatabase(backend) {
  const { target } = backend;
  const url = await backend.createUrl();
  const driver = await openDriver(url, backend.options);
  const connection = await bare[backend.name](url, backend.options);
  return {
    ...connection,
    target,
    url,
    driver,
    /** The schema's text, with this database among its targets. */
    declare: (text) =>
      target !== "mysql" || text.startsWith("database ") ? text : `${ONLY_MYSQL}\n${text}`,
    /** Applies those of the migrations that the database lacks. */
    up: (migrations) =>
      prepareDatabase(
        driver,
        { migrations, schema: { [target]: "" }, owed: false },
        { migrate: true },
      ),
    down: ({ name, down }) =>
      withSession(driver, {}, (session) =>
        revertMigration(session, name, downJob(session, name, down[target])),
      ),
    freshStructure: (snapshot) => connection.structureOf(dialects[target].createSchema(snapshot)),
    empty: () =>
      withSession(driver, {}, (session) =>
        session.atomically(() => session.dialect.dropEverything(session.connection)),
      ),
    async close() {
      await connection.close();
      await driver.close();
    },
  };
}
