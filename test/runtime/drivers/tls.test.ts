import { deepStrictEqual as equal } from "node:assert/strict";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import pg from "pg";
import { suite } from "uvu";
import { openDriver } from "../../../runtime/node.js";
import { backends, mysql, postgres } from "../../support/backends.js";
import { certificateFolder, hasOpenssl } from "../../support/certificates.js";
import { rejects } from "../../support/conformance.js";
import { startMariadb } from "../../support/mariadb-server.js";
import { startPostgres } from "../../support/postgres-server.js";
import { withVariables } from "./environment.js";

const all = suite("TLS");
const test = hasOpenssl ? all : all.skip;

const { folder, openssl, certificate, read } = certificateFolder();
let server;

/** `none.crl` revokes nothing, and `server.crl` the server's certificate, as does the folder `crls`. */
function revocationLists() {
  writeFileSync(join(folder, "index"), "");
  const settings = "[ca]\ndefault_ca = own\n[own]\ndatabase = index\ndefault_md = sha256\n";
  writeFileSync(join(folder, "ca.cnf"), settings);
  const authority = "ca -config ca.cnf -cert ours.crt -keyfile ours.key";
  openssl(`${authority} -gencrl -crldays 2 -out none.crl`);
  openssl(`${authority} -revoke server.crt`);
  openssl(`${authority} -gencrl -crldays 2 -out server.crl`);
  mkdirSync(join(folder, "crls"));
  writeFileSync(join(folder, "crls", "0a1b2c3d.r0"), read("server.crl"));
}

const RULES = `hostssl all visitor 127.0.0.1/32 cert
  host all scram all scram-sha-256
  host all trusted all trust
  host all postgres all password
`;

if (hasOpenssl) {
  all.before(async () => {
    const signed = "-CA ours.crt -CAkey ours.key";
    certificate("ours", "-nodes");
    certificate("theirs", "-nodes");
    certificate("server", "-nodes", signed, "-addext subjectAltName=IP:127.0.0.1");
    certificate("visitor", "-passout pass:sesame", signed);
    openssl(`pkcs12 -export -in visitor.crt -inkey visitor.key -passin pass:sesame
      -out visitor.p12 -passout pass:sesame`);
    revocationLists();
    server = await startPostgres({
      settings: ["ssl=on", "ssl_ca_file=ours.crt", "ssl_max_protocol_version=TLSv1.2"],
      files: {
        "server.crt": read("server.crt"),
        "server.key": read("server.key"),
        "ours.crt": read("ours.crt"),
        "pg_hba.conf": RULES,
      },
    });
    await postgres.sql(
      server.url,
      `create role visitor login; create role trusted login;
      create role scram login password 'test-password'`,
    );
  });
  all.after(() => server?.stop());
}

/** Whether the server finds the connection encrypted. */
async function encrypted(query, changes = {}, options = {}) {
  const url = `${Object.assign(new URL(server.url), changes).href}?${query}`;
  const driver = await openDriver(url, { baseDirectory: folder, ...options });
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

test("the spellings of Prisma, node-postgres and JDBC check the certificate too", async () => {
  for (const query of [
    "sslaccept=strict",
    "sslMode=verify-full",
    "ssl=true",
    "sslnegotiation=direct",
  ]) {
    await refused(encrypted(query), /certificate/);
    equal(await encrypted(`${query}&sslrootcert=ours.crt`), true);
    await refused(encrypted(`${query}&sslrootcert=theirs.crt`), /certificate/);
  }
  equal(await encrypted("sslaccept=strict&sslcert=ours.crt"), true);
  await refused(encrypted("sslmode=require&sslcert=theirs.crt"), /certificate/);
  equal(await encrypted("sslaccept=accept_invalid_certs&sslcert=theirs.crt"), true);
  const identity = "sslcert=ours.crt&sslidentity=visitor.p12&sslpassword=sesame";
  equal(await encrypted(identity, { username: "visitor" }), true);
});

test("the variables name certificates as the URL does", async () => {
  const path = (name) => join(folder, name);
  for (const query of ["", "sslmode=require", "sslmode=verify-full"]) {
    const connect = () => encrypted(query);
    equal(await withVariables({ PGSSLROOTCERT: path("ours.crt") }, connect), true);
    await refused(withVariables({ PGSSLROOTCERT: path("theirs.crt") }, connect), /certificate/);
  }
  const visit = (query) => () => encrypted(`sslpassword=sesame&${query}`, { username: "visitor" });
  const own = { PGSSLCERT: path("visitor.crt"), PGSSLKEY: path("visitor.key") };
  equal(await withVariables(own, visit("sslmode=require")), true);
  const withheld = visit("sslmode=require&sslcertmode=disable");
  await refused(withVariables(own, withheld), /client certificate/);
});

test("revocation lists and the least version of TLS hold", async () => {
  equal(await encrypted("sslrootcert=ours.crt&sslcrl=none.crl"), true);
  await refused(encrypted("sslrootcert=ours.crt&sslcrl=server.crl"), /revoked/);
  await refused(encrypted("sslrootcert=ours.crt&sslcrldir=crls"), /revoked/);
  await refused(encrypted("sslrootcert=ours.crt&sslcrl=ours.crt"), /no revocation list/);
  await refused(encrypted("sslmode=require&sslcrl=server.crl"), /needs sslrootcert/);
  await refused(encrypted("sslmode=require&sslrootcert=index.old"), /empty file/);
  equal(await encrypted("ssl_min_protocol_version=TLSv1.2"), true);
  await refused(encrypted("ssl_min_protocol_version=TLSv1.3"), /protocol version/);
});

test("hostaddr says where to connect, and host what the certificate must name", async () => {
  const query = "hostaddr=127.0.0.1&sslrootcert=ours.crt";
  equal(await encrypted(`${query}&sslmode=verify-ca`, { hostname: "db.invalid" }), true);
  await refused(encrypted(query, { hostname: "db.invalid" }), /db\.invalid.*(CN|altnames)/);
});

test("channel_binding and require_auth refuse a weaker way of signing in", async () => {
  const [scram, trusted] = [{ username: "scram" }, { username: "trusted" }];
  equal(await encrypted("channel_binding=require", scram), true);
  equal(await encrypted("channel_binding=prefer&sslmode=require"), true);
  await refused(encrypted("channel_binding=require"), /asks for password.*channel_binding/);
  await refused(encrypted("channel_binding=require", trusted), /did not authenticate/);
  await refused(
    withVariables({ PGCHANNELBINDING: "require" }, () => encrypted("")),
    /channel_b/,
  );
  equal(await encrypted("require_auth=scram-sha-256", scram), false);
  equal(await encrypted("require_auth=!password,!md5", trusted), false);
  await refused(encrypted("require_auth=md5,scram-sha-256"), /asks for password.*require_auth/);
  await refused(encrypted("require_auth=!none", trusted), /did not authenticate/);
});

test("a server that breaks off SCRAM gets neither the password nor a session", async () => {
  const message = (type, body) => {
    const head = Buffer.from(`${type}....`);
    head.writeInt32BE(body.length + 4, 1);
    return Buffer.concat([head, Buffer.from(body)]);
  };
  const request = (code, rest = "") => message("R", `\0\0\0${String.fromCharCode(code)}${rest}`);
  for (const [sequel, reason] of [
    [request(3), /asks for password/],
    [Buffer.concat([request(0), message("Z", "I")]), /did not authenticate/],
  ]) {
    const answers = [request(10, "SCRAM-SHA-256\0\0"), sequel];
    let heard = "";
    const impostor = createServer((socket) =>
      socket
        .on("error", () => {})
        .on("data", (chunk) => {
          heard += chunk;
          socket.write(answers.shift() ?? "");
        }),
    );
    await once(impostor.listen(0, "127.0.0.1"), "listening");
    const { port } = impostor.address();
    await refused(encrypted("require_auth=scram-sha-256", { port }), reason);
    await once(impostor.close(), "close");
    equal([heard.includes("SCRAM"), heard.includes("test-password")], [true, false]);
  }
});

test("a URL beside the application's pool holds the pool to its TLS", async () => {
  for (const [ssl, query, problem] of [
    [false, "sslmode=require", /the pool has none/],
    [{ rejectUnauthorized: false }, "sslmode=verify-full", /has not checked/],
    [{ ca: read("ours.crt") }, "sslmode=verify-full"],
  ]) {
    const pool = new pg.Pool({ connectionString: server.url, ssl });
    const opened = encrypted(query, {}, { pool }).finally(() => pool.end());
    if (problem) await refused(opened, problem);
    else equal(await opened, true);
  }
});

(backends.includes(mysql) ? test : all.skip)("ssl-mode means what it does to mysql", async () => {
  certificate("guest", "-nodes", "-CA ours.crt -CAkey ours.key");
  const settings = ["ca=../ours.crt", "cert=../server.crt", "key=../server.key"];
  const files = ["ours.crt", "server.crt", "server.key"].map((name) => [name, read(name)]);
  const mariadb = await startMariadb({
    settings: [...settings.map((setting) => `ssl-${setting}`), "tls-version=TLSv1.2"],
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

    for (const query of ["sslaccept=strict", 'ssl={"rejectUnauthorized":true}', "useSSL=true"]) {
      await refused(secure(query), /certificate/);
      equal(await secure(`${query}&sslcert=ours.crt`), true);
    }
    equal(await secure("sslaccept=accept_invalid_certs"), true);
    equal(await secure("ssl-ca=ours.crt&ssl-crl=none.crl"), true);
    await refused(secure("ssl-ca=ours.crt&ssl-crl=server.crl"), /revoked/);
    await refused(secure("ssl-ca=ours.crt&tls-version=TLSv1.3"), /protocol|handshake/);

    await mysql.sql(mariadb.url, "create user guest require x509; grant all on test.* to guest");
    const guest = { username: "guest", password: "" };
    equal(await secure("ssl-ca=ours.crt&ssl-cert=guest.crt&ssl-key=guest.key", guest), true);
    await refused(secure("ssl-ca=ours.crt", guest), /Access denied/);
  } finally {
    await mariadb.stop();
  }
});

all.run();
