import { randomUUID } from "node:crypto";
import { join } from "node:path";
import Database from "better-sqlite3";
import pg from "pg";
import { selectObjects } from "../../runtime/contracts/plain-sql.js";
import { openDriver } from "../../runtime/node.js";
import { dataFolder } from "./scratch.js";

// `createUrl` makes an empty database. `sql` reaches it through the bare driver, so that a test
// can see what was stored without going through the code under test.

const READS = /^\s*(select|with|pragma)\b/i;

export const sqlite = {
  name: "sqlite",
  target: "sqlite",
  async createUrl() {
    return `sqlite:${join(dataFolder(), "test.db")}`;
  },
  async sql(url, text) {
    const database = new Database(url.slice("sqlite:".length));
    try {
      if (READS.test(text)) return database.prepare(text).all();
      database.exec(text);
      return [];
    } finally {
      database.close();
    }
  },
};

export const postgres = {
  name: "postgres",
  target: "postgres",
  async createUrl() {
    const server = process.env.DSM_TEST_POSTGRES;
    if (!server) throw new Error("This suite needs PostgreSQL: run it with `tsx test/run.ts`.");
    const name = `test_${randomUUID().replaceAll("-", "")}`;
    // In half the time that it takes through the write-ahead log.
    await postgres.sql(server, `create database ${name} strategy file_copy`);
    return new URL(name, server).href;
  },
  async sql(url, text) {
    const client = new pg.Client(url);
    await client.connect();
    try {
      return [await client.query(text)].flat().at(-1).rows;
    } finally {
      await client.end();
    }
  },
};

export const mysql = {
  name: "mysql",
  target: "mysql",
  lacks: ["deferredReferences", "returning"],
  async createUrl() {
    const server = process.env.DSM_TEST_MYSQL;
    if (!server) throw new Error("This suite needs MariaDB: run it with `tsx test/run.ts`.");
    const name = `test_${randomUUID().replaceAll("-", "")}`;
    await mysql.sql(server, `create database ${name}`);
    return new URL(name, server).href;
  },
  /** As for the other backends, double quotes make a name and `||` joins texts. */
  async sql(url, text) {
    const { createConnection } = await import("mysql2/promise");
    const exact = { supportBigNumbers: true, dateStrings: true, jsonStrings: true };
    const client = await createConnection({ uri: url, multipleStatements: true, ...exact });
    try {
      const modes = "set sql_mode = concat(@@sql_mode, ',ANSI_QUOTES,PIPES_AS_CONCAT')";
      const [results] = await client.query(`${modes}; ${text}`);
      return Array.isArray(results.at(-1)) ? results.at(-1) : [];
    } finally {
      await client.end();
    }
  },
};

/** `sql` opens the folder anew, so what it sees is what the files hold. */
function fileBackend(name) {
  return {
    name,
    target: "sqlite",
    // Waiting for the disk is left to the tests of durability.
    options: { synchronous: "off" },
    async createUrl() {
      return `${name}:${join(dataFolder(), "data")}`;
    },
    async sql(url, text) {
      const readOnly = READS.test(text);
      const driver = await openDriver(url, { readOnly, synchronous: "off" });
      const connection = await driver.acquire();
      try {
        if (readOnly) return await selectObjects(connection, text);
        await connection.script(text);
        return [];
      } finally {
        connection.release();
        await driver.close();
      }
    },
  };
}

export const json = fileBackend("json");
export const assets = fileBackend("assets");

export const memory = {
  name: "memory",
  target: "sqlite",
  /** Nothing but the connection that made it can reach the database. */
  lacks: ["secondConnection"],
  createUrl: async () => "memory:",
};

let latestDriver;

/** Only where `DSM_BACKENDS` names it. A driver stands in for its URL. */
const pglite = {
  name: "pglite",
  target: "postgres",
  lacks: ["secondConnection"],
  async createUrl() {
    latestDriver = await globalThis.newPgliteDriver();
  },
  get options() {
    return { driver: latestDriver };
  },
};

const chosen = process.env.DSM_BACKENDS?.split(",");

/** Those that `DSM_BACKENDS` names, where it is set, and MariaDB only where one is running. */
export const among = (list) =>
  list
    .filter(({ name }) => chosen?.includes(name) ?? true)
    .filter((backend) => backend !== mysql || process.env.DSM_TEST_MYSQL);

/** One for each dialect: for tests of SQL, which the other backends share with SQLite. */
export const backends = chosen?.includes("pglite") ? [pglite] : among([sqlite, postgres, mysql]);

export const everyBackend = [...backends, ...among([memory, json, assets])];

export function backendsWith(...capabilities) {
  return everyBackend.filter(({ lacks = [] }) => !capabilities.some((one) => lacks.includes(one)));
}
