// An application's pool comes with the application's own options.
import { deepStrictEqual as equal } from "node:assert/strict";
import { createPool, createPoolCluster } from "mysql2";
import pg from "pg";
import { test } from "uvu";
import { backends, mysql, postgres } from "../../support/backends.js";
import { collect, pluck, rejects } from "../../support/conformance.js";
import { ask, connect, DELICATE, delicatePart, withTables } from "./support.js";

const TEXT = "é ? :name \\ 😀";

async function exercise(pool) {
  await using db = await connect(undefined, { pool, externalChanges: true });
  await db.note.query().deleteAll();
  const row = { ...DELICATE, text: TEXT };
  const { id } = await db.note.insert(row);
  await db.note.bulkInsert(Array.from({ length: 20 }, () => row));
  await db.transaction(async () => {
    await rejects(db.note.insert({ id }), { code: "unique" });
    equal((await db.note.update(id, row)).revision, 2);
  });
  const [all, streamed] = [await db.note.findAll(), await collect(db.note.query().stream())];
  const raw = await db.kysely.selectFrom("note").selectAll().where("text", "=", TEXT).execute();
  for (const notes of [all, streamed, raw]) {
    equal(notes.map(delicatePart), Array(21).fill(DELICATE));
    equal(pluck(notes, "text"), Array(21).fill(TEXT));
  }
  equal(await ask(db, "select char_length(max(text)) from note"), [...TEXT].length);
  equal(await ask(db, "select ':a ?'"), ":a ?");
}

const spoil = () => "spoilt";

const PG_OPTIONS = {
  pipeline: { pipeline: true },
  binary: { binary: true },
  "type parsers": { types: { getTypeParser: () => spoil } },
  "a limit on queries": { query_timeout: 60_000, statement_timeout: 60_000 },
  "one use of each connection": { maxUses: 1 },
  "one connection": { max: 1 },
  "other spellings": {
    options: "-c DateStyle=German -c bytea_output=escape -c extra_float_digits=-3",
  },
  "another encoding": { onConnect: (client) => client.query("set client_encoding = latin1") },
};

const MYSQL_OPTIONS = {
  "no casts": { typeCast: false },
  "a cast": { typeCast: spoil },
  "other shapes of rows": { nestTables: "_", rowsAsArray: true },
  "named placeholders": { namedPlaceholders: true },
  "a format of queries": { queryFormat: (sql) => sql.replace(/:\w+/g, spoil) },
  "other numbers": { decimalNumbers: true, supportBigNumbers: true, bigNumberStrings: true },
  "a time zone": { timezone: "+03:00", dateStrings: ["DATE"] },
  "few prepared statements": { maxPreparedStatements: 1 },
  "no eval": { disableEval: true },
  compression: { compress: true },
  "a reset at each release": { resetOnRelease: true },
  "one connection": { connectionLimit: 1 },
};

if (backends.includes(postgres)) {
  const connectionString = await withTables(await postgres.createUrl());
  for (const [name, options] of Object.entries(PG_OPTIONS)) {
    test(`a pool of pg with ${name}`, async () => {
      const pool = new pg.Pool({ connectionString, ...options });
      await exercise(pool).finally(() => pool.end());
    });
  }

  test("a binary pool is still binary for the application", async () => {
    const pool = new pg.Pool({ connectionString, binary: true, max: 1 });
    await exercise(pool);
    const { fields } = await pool.query("select $1::int", [1]).finally(() => pool.end());
    equal(pluck(fields, "format"), ["binary"]);
  });

  test("the defaults of pg do not reach a pool of our own", async () => {
    pg.defaults.binary = true;
    try {
      await using db = await connect(connectionString);
      equal(delicatePart(await db.note.insert(DELICATE)), DELICATE);
    } finally {
      pg.defaults.binary = false;
    }
  });

  test("a single client of pg is refused", async () => {
    const pool = new pg.Client(connectionString);
    await rejects(connect(undefined, { pool }), { code: "connection", message: /pool must be/ });
  });
}

if (backends.includes(mysql)) {
  const uri = await withTables(await mysql.createUrl());
  for (const [name, options] of Object.entries(MYSQL_OPTIONS)) {
    test(`a pool of mysql2 with ${name}`, async () => {
      const pool = createPool({ uri, ...options }).promise();
      await exercise(pool).finally(() => pool.end());
    });
  }

  test("a cluster of mysql2 is refused", async () => {
    const cluster = createPoolCluster();
    cluster.add({ uri });
    for (const pool of [cluster, cluster.of("*")]) {
      await rejects(connect(undefined, { pool }), { code: "connection", message: /pool must be/ });
    }
    cluster.end();
  });
}

test.run();
