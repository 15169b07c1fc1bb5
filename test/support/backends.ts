import { randomUUID } from "node:crypto";
import { join } from "node:path";
import Database from "better-sqlite3";
import pg from "pg";
import { scratchFolder } from "./scratch.js";

// `createUrl` makes an empty database. `sql` reaches it through the bare driver, so that a test
// can see what was stored without going through the code under test.

export const sqlite = {
  name: "sqlite",
  target: "sqlite",
  async createUrl() {
    return `sqlite:${join(scratchFolder(), "test.db")}`;
  },
  async sql(url, text) {
    const database = new Database(url.slice("sqlite:".length));
    try {
      if (/^\s*(select|with|pragma)\b/i.test(text)) return database.prepare(text).all();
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
    await postgres.sql(server, `create database ${name}`);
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

export const backends = [sqlite, postgres];
