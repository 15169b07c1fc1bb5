import { deepStrictEqual as equal } from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import { openDriver } from "../../../runtime/node.js";
import { backends, mysql, postgres } from "../../support/backends.js";
import { rejects } from "../../support/conformance.js";
import { startMariadb } from "../../support/mariadb-server.js";
import { startPostgres } from "../../support/postgres-server.js";
import { scratchFolder } from "../../support/scratch.js";

const hasOpenssl = spawnSync("openssl", ["version"]).status === 0;
const all = suite("TLS");
const test = hasOpenssl ? all : all.skip;

const folder = scratchFolder();
const read = (name) => readFileSync(join(folder, name));
let server;

function certificate(name, ...more) {
  const request = `req -x509 -days 2 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1
    -subj /CN=${name} -keyout ${name}.key -out ${name}.crt ${more.join(" ")}`;
  const { status, stderr } = spawnSync("openssl", request.trim().split(/\s+/), { cwd: folder });
  equal(status, 0, String(stderr));
}

if (hasOpenssl) {
  all.before(async () => {
    const signed = "-CA ours.crt -CAkey ours.key";
    certificate("ours", "-nodes");
    certificate("theirs", "-nodes");
    certificate("server", "-nodes", signed, "-addext subjectAltName=IP:127.0.0.1");
    certificate("visitor", "-passout pass:sesame", signed);
    server = await startPostgres({
      settings: ["ssl=on", "ssl_ca_file=ours.crt"],
      files: {
        "server.crt": read("server.crt"),
        "server.key": read("server.key"),
        "ours.crt": read("ours.crt"),
        "pg_hba.conf": "hostssl all visitor 127.0.0.1/32 cert\nhost all postgres all password\n",
      },
    });
    await postgres.sql(server.url, "create role visitor login");
  });
  all.after(() => server?.stop());
}

/** Whether the server finds the connection encrypted. */
async function encrypted(query, changes = {}) {
  const url = `${Object.assign(new URL(server.url), changes).href}?${query}`;
  const driver = await openDriver(url, { baseDirectory: folder });
  try {
    const sql = "select ssl from pg_stat_ssl where pid = pg_backend_pid()";
    return (await driver.rows({ sql, writes: false }, []))[0][0];
  } finally {
    await driver.close();
  }
}

const refused = (call, message) => rejects(call, { code: "connection", message });

test("sslmode says whether to encrypt", async () => {
  equal([await encrypted(""), await encrypted("sslmode=disable")], [false, false]);
  for (const mode of ["allow", "prefer", "require", "no-verify"]) {
    equal(await encrypted(`sslmode=${mode}`), true);
  }
});

test("the server's certificate must come from the authority that the URL names", async () => {
  for (const mode of ["require", "verify-ca", "verify-full"]) {
    equal(await encrypted(`sslmode=${mode}&sslrootcert=ours.crt`), true);
    await refused(encrypted(`sslmode=${mode}&sslrootcert=theirs.crt`), /certificate/);
  }
  await refused(encrypted("sslmode=verify-full"), /certificate/);
  await refused(encrypted("sslmode=require&sslrootcert=system"), /certificate/);
});

test("verify-full checks the host's name, and verify-ca does not", async () => {
  const renamed = { hostname: "localhost" };
  equal(await encrypted("sslmode=verify-ca&sslrootcert=ours.crt", renamed), true);
  await refused(encrypted("sslmode=verify-full&sslrootcert=ours.crt", renamed), /does not match/);
  await refused(encrypted("sslrootcert=ours.crt", renamed), /does not match/);
});

test("a client signs in with its own certificate", async () => {
  const visitor = { username: "visitor", password: "" };
  const files = "sslrootcert=ours.crt&sslcert=visitor.crt&sslkey=visitor.key";
  equal(await encrypted(`${files}&sslpassword=sesame`, visitor), true);
  await refused(encrypted(`${files}&sslpassword=wrong`, visitor), /decrypt/);
  await refused(encrypted("sslrootcert=ours.crt", visitor), /client certificate/);
});

(backends.includes(mysql) ? test : all.skip)("ssl-mode means what it does to mysql", async () => {
  certificate("guest", "-nodes", "-CA ours.crt -CAkey ours.key");
  const settings = ["ca=../ours.crt", "cert=../server.crt", "key=../server.key"];
  const files = ["ours.crt", "server.crt", "server.key"].map((name) => [name, read(name)]);
  const mariadb = await startMariadb({
    settings: settings.map((setting) => `ssl-${setting}`),
    files: Object.fromEntries(files),
  });
  async function secure(query, changes = {}) {
    const url = `${Object.assign(new URL(mariadb.url), changes).href}?${query}`;
    const driver = await openDriver(url, { baseDirectory: folder });
    const rows = await driver.rows({ sql: "show status like 'ssl_cipher'", writes: false }, []);
    await driver.close();
    return rows[0][1] !== "";
  }
  try {
    equal([await secure(""), await secure("ssl-mode=DISABLED")], [false, false]);
    equal([await secure("ssl-mode=PREFERRED"), await secure("ssl-mode=REQUIRED")], [true, true]);
    for (const mode of ["REQUIRED", "VERIFY_CA", "VERIFY_IDENTITY"]) {
      equal(await secure(`ssl-mode=${mode}&ssl-ca=ours.crt`), true);
      await refused(secure(`ssl-mode=${mode}&ssl-ca=theirs.crt`), /certificate/);
    }
    await refused(secure("ssl-mode=VERIFY_IDENTITY"), /certificate/);
    const renamed = { hostname: "localhost" };
    equal(await secure("ssl-mode=VERIFY_CA&ssl-ca=ours.crt", renamed), true);
    await refused(secure("ssl-ca=ours.crt", renamed), /does not match/);

    await mysql.sql(mariadb.url, "create user guest require x509; grant all on test.* to guest");
    const guest = { username: "guest", password: "" };
    equal(await secure("ssl-ca=ours.crt&ssl-cert=guest.crt&ssl-key=guest.key", guest), true);
    await refused(secure("ssl-ca=ours.crt", guest), /Access denied/);
  } finally {
    await mariadb.stop();
  }
});

all.run();
