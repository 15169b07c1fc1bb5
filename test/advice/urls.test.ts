// A wrong URL is only read, and a mended one is opened, on servers that offer TLS.
import { deepStrictEqual as equal } from "node:assert/strict";
import { rmSync } from "node:fs";
import pg from "pg";
import { test } from "uvu";
import { readUrl as readMysql } from "../../runtime/drivers/mysql/url.js";
import { readUrl as readPostgres } from "../../runtime/drivers/postgres/address/url.js";
import { openDriver } from "../../runtime/node.js";
import { among, mysql, postgres } from "../support/backends.js";
import { certificateFolder, hasOpenssl } from "../support/certificates.js";
import { startMariadb } from "../support/mariadb-server.js";
import { serverFolder, startPostgres } from "../support/postgres-server.js";
import { followAdvice } from "./support.js";

const { folder, certificate, read } = certificateFolder();
const servers = new Map();
let sockets;

if (hasOpenssl) {
  certificate("ours", "-nodes");
  certificate("server", "-nodes -CA ours.crt -CAkey ours.key -addext subjectAltName=IP:127.0.0.1");
  const files = { "server.crt": read("server.crt"), "server.key": read("server.key") };
  test.before(async () => {
    if (among([postgres]).length > 0) {
      sockets = serverFolder("sockets");
      const settings = ["ssl=on", `unix_socket_directories=${sockets}`];
      servers.set(postgres, await startPostgres({ settings, files }));
      await postgres.sql(servers.get(postgres).url, "create role odd login password 'a#/?%41'");
    }
    if (among([mysql]).length > 0) {
      const settings = ["ssl-cert=../server.crt", "ssl-key=../server.key"];
      servers.set(mysql, await startMariadb({ settings, files }));
    }
  });
  test.after(async () => {
    for (const server of servers.values()) await server.stop();
    if (sockets) rmSync(sockets, { recursive: true });
  });
}

const ENCRYPTED = {
  postgres: ["select ssl from pg_stat_ssl where pid = pg_backend_pid()", true],
  mysql: [
    "select variable_value <> '' from information_schema.session_status where variable_name = 'SSL_CIPHER'",
    1,
  ],
};
const OPENS = ["select 'open'", "open"];

async function answer(url, sql, options) {
  const driver = await openDriver(url, { baseDirectory: folder, ...options });
  try {
    return (await driver.rows({ sql, writes: false }, []))[0][0];
  } finally {
    await driver.close();
  }
}

/** Each URL is a query, or a function of the server's URL. The mended one must give `expected`. */
const mending = (backend, advice, wrong, right, [sql, expected] = OPENS, options) => [
  advice,
  async (t) => {
    const { url } = servers.get(backend);
    const spelt = (each) => (typeof each === "string" ? `${url}?${each}` : each(url));
    await t.refused(() => (backend === mysql ? readMysql : readPostgres)(spelt(wrong), folder));
    equal(await answer(spelt(right), sql, options?.(url)), expected);
  },
  [backend],
];
const securing = (backend, advice, wrong, right) =>
  mending(backend, advice, wrong, right, ENCRYPTED[backend.target]);

const same = (url) => url;
const signedIn = (as) => (url) => url.replace(/\/\/.*@/, `//${as}@`);
const VERIFIED = "sslmode=verify-full&sslrootcert=ours.crt";
const IDENTITY = "ssl-mode=VERIFY_IDENTITY&ssl-ca=ours.crt";
const asOdd = ["select current_user", "odd"];

const ROWS = [
  mending(
    postgres,
    /write characters such as # \/ \? and % as %23 %2F %3F and %25/,
    signedIn("odd:a#/?%41"),
    signedIn("odd:a%23%2F%3F%2541"),
    asOdd,
  ),
  mending(
    postgres,
    /Write \/\/USER:PASSWORD@HOST:PORT\/DATABASE there/,
    (url) => url.replace("//", ""),
    same,
  ),
  mending(
    postgres,
    /Name one host, and give the others in the option replicas/,
    (url) => url.replace(/@([^/]*)/, "@$1,$1"),
    same,
    OPENS,
    (url) => ({ replicas: [url] }),
  ),
  mending(
    postgres,
    /Name the database in the URL's path/,
    "db=template1",
    (url) => url.replace(/\w+$/, "template1"),
    ["select current_database()", "template1"],
  ),
  mending(postgres, /Name the host before the URL's path/, "server=127.0.0.1", same),
  mending(
    postgres,
    /Name a socket's folder with host=\/FOLDER/,
    (url) => `${url}?socket=${sockets}`,
    (url) => `${url}?host=${sockets}`,
    ["select inet_server_addr() is null", true],
  ),
  mending(
    postgres,
    /Name the user with user=NAME/,
    "username=odd",
    "user=odd&password=a%23%2F%3F%2541",
    asOdd,
  ),
  mending(postgres, /Write options=-c%20role=NAME/, "role=odd", "options=-c%20role=odd", asOdd),
  mending(
    postgres,
    /connect_timeout in the URL is a number of seconds/,
    "connect_timeout=30s",
    "connect_timeout=30",
  ),
  mending(
    postgres,
    /hostaddr in the URL is an IP address/,
    "hostaddr=localhost",
    "hostaddr=127.0.0.1",
  ),
  securing(postgres, /Did you mean sslmode\?/, "sslmod=require", "sslmode=require"),
  securing(
    postgres,
    /Ask for TLS with sslmode, such as sslmode=verify-full, and name an authority with sslrootcert/,
    "tls=true",
    VERIFIED,
  ),
  securing(
    postgres,
    /sslmode in the URL is one of disable, allow, prefer, require/,
    "sslmode=on",
    "sslmode=require",
  ),
  securing(
    postgres,
    /needs sslrootcert, the authority's certificate/,
    "sslmode=verify-ca",
    "sslmode=verify-ca&sslrootcert=ours.crt",
  ),
  securing(
    postgres,
    /GSSAPI, which is not supported. Use sslmode=verify-full/,
    "gssencmode=require&sslrootcert=ours.crt",
    VERIFIED,
  ),
  securing(
    postgres,
    /contradicts sslmode in the URL. Keep one of them/,
    "ssl=false&sslmode=require",
    "sslmode=require",
  ),
  securing(
    postgres,
    /has two values. Keep one of them/,
    "sslmode=disable&sslmode=require",
    "sslmode=require",
  ),
  securing(
    postgres,
    /is a file's path, not its text/,
    (url) => `${url}?sslrootcert=${encodeURIComponent(read("ours.crt"))}`,
    "sslrootcert=ours.crt",
  ),
  [
    /the pool has none. Set the pool up to match, or give connect\(\) no URL/,
    async (t) => {
      const { url } = servers.get(postgres);
      const [plain, secure] = [false, { ca: read("ours.crt") }].map(
        (ssl) => new pg.Pool({ connectionString: url, ssl }),
      );
      const ask = (given, pool) => answer(given, ENCRYPTED.postgres[0], { pool });
      await t.refused(() => ask(`${url}?sslmode=verify-full`, plain));
      equal(await ask(`${url}?sslmode=verify-full`, secure), true);
      await Promise.all([plain.end(), secure.end()]);
    },
    [postgres],
  ],

  mending(
    mysql,
    /names no database: mysql:\/\/USER@HOST\/DATABASE/,
    (url) => url.replace(/\/\w+$/, ""),
    same,
  ),
  mending(mysql, /Times are always stored in UTC/, "timezone=local", "timezone=UTC", [
    "select @@time_zone",
    "+00:00",
  ]),
  securing(mysql, /A MySQL URL takes ssl-mode, ssl-ca/, "tls=true", IDENTITY),
  securing(mysql, /is one of DISABLED, PREFERRED, REQUIRED/, "ssl-mode=on", "ssl-mode=REQUIRED"),
  securing(
    mysql,
    /needs ssl-ca, the authority's certificate/,
    "ssl-mode=VERIFY_CA",
    "ssl-mode=VERIFY_CA&ssl-ca=ours.crt",
  ),
  securing(
    mysql,
    /is true or false. Certificates have parameters of their own/,
    'ssl={"ca":"ours.crt"}',
    "ssl=true&ssl-ca=ours.crt",
  ),
  securing(
    mysql,
    /is a list of TLSv1, TLSv1.1, TLSv1.2, TLSv1.3/,
    `${IDENTITY}&tls-version=1.3`,
    `${IDENTITY}&tls-version=TLSv1.2,TLSv1.3`,
  ),
];

if (!hasOpenssl) test.skip("advice on URLs, which needs openssl");
followAdvice(hasOpenssl ? ROWS : []);
