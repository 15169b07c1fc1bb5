// Which server, database and schema a connection ends up in.
import { deepStrictEqual as equal } from "node:assert/strict";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { suite } from "uvu";
import { backends, mysql, postgres } from "../../support/backends.js";
import { rejects } from "../../support/conformance.js";
import { scratchFolder } from "../../support/scratch.js";
import { withVariables } from "./environment.js";
import { ask, connect, withTables } from "./support.js";

const all = suite("the place of a connection");
const test = backends.includes(postgres) ? all : all.skip;

const refused = (call, message) => rejects(call, { code: "connection", message });
const idsIn = async (db) => (await db.folder.query().execute()).map(({ id }) => id);

let url, tenant;

if (backends.includes(postgres)) {
  all.before(async () => {
    url = await withTables(await postgres.createUrl());
    await postgres.sql(url, "create schema tenant; insert into folder values (7)");
    tenant = await withTables(`${url}?schema=tenant`);
    await postgres.sql(url, "insert into tenant.folder values (1)");
  });
}

test("each spelling of a schema leads to it, and a raw reset stays in it", async () => {
  for (const query of ["Schema=tenant", "currentSchema=tenant", "search_path=Tenant,public"]) {
    await using db = await connect(`${url}?${query}`, { poolSize: 1 });
    await ask(db, "reset search_path");
    equal(await idsIn(db), [1]);
  }
  await using db = await withVariables({ PGOPTIONS: "-c search_path=tenant" }, () => connect(url));
  equal(await idsIn(db), [1]);
});

test("a path may begin with a schema that is not there", async () => {
  for (const query of ["options=-csearch_path%3Dgone,tenant", "search_path=gone,tenant"]) {
    const replicas = [`${url}?application_name=replica`];
    await using db = await connect(`${url}?${query}`, { replicas });
    equal(await idsIn(db), [1]);
    equal(await ask(db, "select current_setting('application_name') from folder"), "replica");
  }
});

test("a variable that names a missing authority does not stop a URL with no TLS", async () => {
  const PGSSLROOTCERT = join(scratchFolder({}), "missing.crt");
  await using db = await withVariables({ PGSSLROOTCERT }, () => connect(url));
  equal(await idsIn(db), [7]);
});

test("the server may not pass on from the schema that is named", async () => {
  const other = await postgres.createUrl();
  await postgres.sql(other, `create schema ${new URL(other).username}`);
  await refused(connect(`${other}?schema=public`), /search_path=public/);
  await using db = await connect(`${other}?search_path=public`);
  equal(await ask(db, "select current_schema()"), "public");
});

test("directUrl has the main URL's schema, and must lead to its database", async () => {
  await postgres.sql(url, "create schema fresh");
  await using db = await connect(`${url}?schema=fresh`, { directUrl: url, recreate: true });
  equal(await idsIn(db), []);
  const elsewhere = await postgres.createUrl();
  for (const [main, directUrl] of [
    [url, tenant],
    [tenant, `${url}?schema=public`],
    [url, elsewhere],
  ]) {
    await refused(connect(main, { directUrl, recreate: true }), /directUrl leads to/);
    await refused(connect(main, { directUrl, externalChanges: true }), /directUrl leads to/);
  }
  const rows = "select id from public.folder union all select id from tenant.folder";
  equal(await postgres.sql(url, rows), [{ id: 7 }, { id: 1 }]);
});

test("a replica has the primary's schema", async () => {
  await using db = await connect(tenant, { replicas: [`${url}?application_name=replica`] });
  equal(await idsIn(db), [1]);
  equal(await ask(db, "select current_setting('application_name') from folder"), "replica");
  await refused(connect(url, { replicas: [tenant] }), /not the primary's/);
  await refused(connect(url, { replicas: [`${url}?sslmod=require`] }), /Did you mean sslmode/);
});

test("a pool is used in the URL's schema, and in no other database than the URL's", async () => {
  for (const [connectionString, given] of [[tenant], [url, tenant]]) {
    const pool = new pg.Pool({ connectionString, max: 1 });
    try {
      await using db = await connect(given, { pool });
      equal(await idsIn(db), [1]);
      equal((await pool.query("select id from folder")).rows, [{ id: 7 }]);
      await refused(connect(new URL("other", url).href, { pool }), /another database/);
    } finally {
      await pool.end();
    }
  }
});

test("a pool's own path stands unless a schema is named, whatever the application sets", async () => {
  const pool = new pg.Pool({ connectionString: `${url}?schema=public&dbname=x&sslmod=x`, max: 1 });
  try {
    await pool.query("set search_path = tenant");
    await using unnamed = await connect(undefined, { pool });
    await using named = await connect(tenant, { pool });
    equal(await idsIn(unnamed), [1]);
    await pool.query("reset search_path");
    equal(await idsIn(named), [1]);
  } finally {
    await pool.end();
  }
});

test("target_session_attrs refuses a server of another kind", async () => {
  for (const kind of ["any", "read-write", "primary", "prefer-standby"]) {
    await using db = await connect(`${url}?target_session_attrs=${kind}`, { readOnly: true });
    equal(await idsIn(db), [7]);
  }
  for (const query of ["target_session_attrs=standby", "targetServerType=secondary"]) {
    await refused(connect(`${url}?${query}`), /this is a read-write primary/);
  }
  const frozen = `${url}?options=-cdefault_transaction_read_only=on`;
  const opened = withVariables({ PGTARGETSESSIONATTRS: "read-write" }, () => connect(frozen));
  await refused(opened, /this is a read-only primary/);
  await using reader = await connect(`${url}?readOnly=true`);
  await rejects(reader.folder.insert({ id: 2 }), { code: "readOnly" });
});

test("a password file gives the first password that fits", async () => {
  const { hostname, port, username, password } = new URL(url);
  const lines = [
    `#*:*:*:*:no`,
    `${hostname}:1:*:*:no`,
    `${hostname}:${port}:*:${username}:\\${password}`,
    "*:*:*:*:no",
  ];
  const folder = scratchFolder({ passwords: lines.join("\r\n") });
  const file = join(folder, "passwords");
  const bare = Object.assign(new URL(url), { password: "" }).href;
  await refused(connect(`${bare}?passfile=${file}`), /mode 0600/);
  chmodSync(file, 0o600);
  await using db = await connect(`${bare}?passfile=passwords`, { baseDirectory: folder });
  await using other = await withVariables({ PGPASSFILE: file }, () => connect(bare));
  equal([await idsIn(db), await idsIn(other)], [[7], [7]]);
  await refused(connect(`${bare}?passfile=${file}.gone`), /asks for a password/);
});

(backends.includes(mysql) ? all : all.skip)("a pool of mysql2 must fit the URL", async () => {
  const own = await withTables(await mysql.createUrl());
  const pool = (await import("mysql2/promise")).createPool(own);
  try {
    await using db = await connect(`${own}?dateStrings=true`, { pool });
    equal(await idsIn(db), []);
    await refused(connect(new URL("other", own).href, { pool }), /another database/);
    await refused(connect(`${own}?ssl-mode=REQUIRED`, { pool }), /the pool has none/);
  } finally {
    await pool.end();
  }
});

all.run();
