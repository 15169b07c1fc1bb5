// URLs that are only read. Those that reach a server are in tls, pooler and places.
import { deepStrictEqual as equal, ok, throws } from "node:assert/strict";
import { join } from "node:path";
import { inspect } from "node:util";
import { suite } from "uvu";
import { readUrl as readMysql } from "../../../runtime/drivers/mysql/url.js";
import { optionsOf } from "../../../runtime/drivers/postgres/address/session.js";
import { readUrl as readPostgres } from "../../../runtime/drivers/postgres/address/url.js";
import { scratchFolder } from "../../support/scratch.js";
import { withVariables } from "./environment.js";

const test = suite("server URLs");

const PG = "postgres://app:hunter2@db.example.com/game";
const MY = "mysql://app:hunter2@db.example.com/game";

function protectionOf({ config: { ssl }, tlsIsOptional }) {
  if (!ssl) return "none";
  if (!ssl.rejectUnauthorized) return tlsIsOptional ? "optional" : "encrypted";
  return (ssl.verifyIdentity ?? !ssl.checkServerIdentity) ? "identity" : "authority";
}

const placeOf = ({ config: { user, host, port, database, socketPath } }) =>
  `${user}@${socketPath ?? host}:${port ?? ""}/${database}`;

function refuses(read, url, message) {
  throws(
    () => read(url),
    (error) => {
      ok(error.code === "connection" && message.test(error.message), `${url}: ${error.message}`);
      ok(!/hunter|ter2/.test(inspect(error)), `${url} shows its password`);
      return true;
    },
    url,
  );
}

test("PostgreSQL URLs in the shapes that providers give", () => {
  for (const [query, protection, options = ""] of [
    ["sslmode=require&channel_binding=require", "encrypted"],
    ["sslmode=require&options=endpoint%3Dep-cool-1", "encrypted", "endpoint=ep-cool-1"],
    ["sslmode=require&supa=base-pooler.x&pgbouncer=true&connection_limit=1", "encrypted"],
    ["workaround=supabase-pooler.vercel&options=reference%3Dabc", "none", "reference=abc"],
    ["sslmode=verify-full&sslrootcert=system&sslnegotiation=direct", "identity"],
    ["sslmode=verify-full&options=--cluster%3Dant-12", "identity", "--cluster=ant-12"],
    ["sslmode=Require&ApplicationName=shop", "encrypted"],
    ["ssl=true", "identity"],
    ["ssl=no-verify", "encrypted"],
    ["ssl=false", "none"],
    ["ssl=require", "encrypted"],
    ["ssl=true&sslmode=prefer", "encrypted"],
    ["sslmode=require&sslfactory=org.postgresql.ssl.NonValidatingFactory", "encrypted"],
    ["uselibpqcompat=true&sslmode=require", "encrypted"],
    ["requiressl=1", "encrypted"],
    ["sslaccept=strict", "identity"],
    ["sslmode=prefer&sslaccept=strict", "identity"],
    ["sslaccept=accept_invalid_certs", "optional"],
    ["sslMode=verify-full", "identity"],
    ["SSL_MODE=verify-full&sslmode=verify-full", "identity"],
    ["schema=public&pool_timeout=20&socket_timeout=5&statement_cache_size=0", "none"],
    ["schema=My%20shop", "none", '-c search_path="My\\ shop"'],
    ["currentSchema=a,b&readOnly=false", "none", "-c search_path=a,b"],
    ["options=-cwork_mem=1MB&options=--search-path=a", "none", "-c work_mem=1MB -c search_path=a"],
    ["statement_timeout=500", "none", "-c statement_timeout=500"],
  ]) {
    const address = readPostgres(`${PG}?${query}`);
    const found = [placeOf(address), protectionOf(address), optionsOf(address.session)];
    equal(found, ["app@db.example.com:/game", protection, options], query);
  }
});

test("parameters that bear on neither safety nor the place are ignored", () => {
  const harmless = `keepalives=1 keepalives_idle=30 tcp_user_timeout=9 client_encoding=latin1
    sslcompression=0 sslsni=1 gssencmode=prefer krbsrvname=pg gsslib=gssapi load_balance_hosts=random
    max_protocol_version=3.2 min_protocol_version=3.0 serverVersion=16 charset=utf8 pool=5 tLSMode=0
    useSSL=false statusColor=F8F8F8 connectTimeout=300000 socketTimeout=1 prepareThreshold=0 flag
    access_level=2 classloader=x pool_mode=transaction binary=true requirepeer=postgres host= port=
    application_name=a&application_name=b`;
  const plain = readPostgres(PG);
  for (const query of harmless.split(/\s+/)) {
    const address = readPostgres(`${PG}?${query}`);
    const seen = (each) => [placeOf(each), protectionOf(each), each.session, each.config.binary];
    equal(seen(address), seen(plain), query);
  }
});

test("each part of a PostgreSQL URL may be written in libpq's ways", () => {
  for (const [url, place, password] of [
    ["postgres://a%40srv:p%2F%23@[::1]:6543/d%2Fb", "a@srv@::1:6543/d/b", "p/#"],
    ["postgres://a@srv:p@ss: 50%z@h/db\n", "a@srv@h:/db", "p@ss: 50%z"],
    ["postgres://a:p@/db?host=/cloudsql/p:r:i", "a@/cloudsql/p:r:i:/db", "p"],
    ["postgres://a:p@localhost/db?host=%2Frun%2Fpg&port=5", "a@/run/pg:5/db", "p"],
    ["postgres://a:p@%2Frun%2Fpg/db", "a@/run/pg:/db", "p"],
    ["postgres://h:1?dbname=db&user=a@srv&password=p?q=@/", "a@srv@h:1/db", "p?q=@/"],
    ["postgres://a:p@h/db?hostaddr=10.0.0.7", "a@10.0.0.7:/db", "p"],
  ]) {
    const address = readPostgres(url);
    equal([placeOf(address), address.config.password], [place, password], url);
  }
});

test("a PostgreSQL parameter that cannot be honoured is refused, with what to write", () => {
  for (const [query, message] of [
    ["sslmod=verify-full", /sslmod in the URL.*Did you mean sslmode/],
    ["shcema=a", /Did you mean schema/],
    ["chanel_binding=require", /Did you mean channel_binding/],
    ["useSSL=true", /sslmode=verify-full/],
    ["tls=true", /sslmode=verify-full/],
    ["ssl-ca=ca.pem", /sslrootcert/],
    ["rejectUnauthorized=true", /sslmode=verify-full/],
    ["sslfactory=org.postgresql.ssl.DefaultJavaSSLFactory", /sslmode=verify-full/],
    ["ssl-mode=REQUIRED", /ssl-mode in the URL is one of disable/],
    ["default_schema=a", /schema=NAME/],
    ["unix_sock=/run/pg/.s.PGSQL.5432", /host=\/FOLDER/],
    ["cloudSqlInstance=p:r:i", /host=\/FOLDER/],
    ["role=reader", /options=-c%20role=NAME/],
    ["gssencmode=require", /GSSAPI.*sslmode=verify-full/],
    ["host=/run/pg&requirepeer=postgres", /requirepeer.*not supported/],
    ["min_protocol_version=latest", /can only be 3\.0/],
    ["require_auth=md5,!password", /with ! before all of them or none/],
    ["channel_binding=yes", /one of disable, prefer, require/],
    ["target_session_attrs=writer", /one of any, read-write/],
    ["host=a,b", /Name one host/],
    ["hostaddr=db.example.com", /is an IP address/],
    ["port=5432,5433", /one number/],
    ["service=nowhere", /in no service file/],
    ["schema=", /schema in the URL is empty/],
    ["sslmode", /sslmode in the URL is empty/],
    ["sslmode=disable&sslmode=verify-full", /has two values/],
    ["schema=a&Schema=b", /Schema in the URL contradicts schema/],
    ["schema=a&options=-csearch_path=b", /schema in the URL contradicts options/],
    ["dbname=other", /contradicts the URL's path/],
    ["ssl=0&sslmode=verify-full", /ssl in the URL contradicts sslmode/],
    ["sslmode=disable&sslaccept=strict", /contradicts/],
    ["sslmode=disable&channel_binding=require", /contradicts/],
    ["sslmode=disable&sslnegotiation=direct", /contradicts/],
    ["sslkey=-----BEGIN%20hunter2", /a file's path, not its text/],
    ["password=hun&ssl_ter2", /Parameter 2 of the URL/],
  ]) {
    refuses(readPostgres, `${PG}?${query}`, message);
  }
});

test("a URL that is put together wrongly is refused, and no part of it is shown", () => {
  for (const [rest, message] of [
    ["//app:hunter2#1@h/db", /%23/],
    ["//app:12/hunter2@h/db", /%2F/],
    ["//app:x@hunter2/y@h/db", /%2F/],
    ["//app:12?hunter2@h/db", /%3F/],
    ["//app:x@hunter2?y=z@h/db", /%3F/],
    ["//app:hunter2/db", /port is not a number/],
    ["//app:hunter2@h:99999/db", /from 1 to 65535/],
    ["//app:hunter2@a:1,b:2/db", /Name one host/],
    ["//app:hunter2%00@h/db", /not text/],
    ["//app:hunter2%ff@h/db", /not text/],
    ["//h;password=hunter2", /Write \? before/],
    ["//h/db;password=hunter2", /Write \? before/],
    ["//h/db&password=hunter2", /Write \? before/],
    ["//h/db?charset=utf8?sslmode=require", /Write \? before/],
    ["//h/db?charset=utf8;sslmode=require", /Write \? before/],
    ["//h/db?charset=utf8&amp;sslmode=require", /Write \? before/],
    ["//h/db?sslmode%3Drequire", /Write \? before/],
    ["//h/db#2", /has a #/],
    ["game", /no \/\/ before the host/],
  ]) {
    refuses(readPostgres, `postgres:${rest}`, message);
    refuses(readMysql, `mysql:${rest}`, message);
  }
});

test("the URL comes before its service, and that before the variables", async () => {
  const services =
    "[other]\nhost=no\n\n[shop]\n# Ours\nhost=srv\n port=7 \nuser=svc\ndbname=shop\n";
  const folder = scratchFolder({
    ".pg_service.conf": `${services}[odd]\nsslmod=require\n`,
    "etc/pg_service.conf": "[shop]\nhost=no\n[wide]\nhost=wide\n",
  });
  const variables = {
    HOME: folder,
    PGSYSCONFDIR: join(folder, "etc"),
    ...{ PGHOST: "env", PGPORT: "9", PGUSER: "eve", PGDATABASE: "envdb" },
  };
  await withVariables(variables, async () => {
    equal(placeOf(readPostgres("postgres://")), "eve@env:9/envdb");
    equal(placeOf(readPostgres("postgres://me@/?service=shop")), "me@srv:7/shop");
    equal(placeOf(readPostgres("postgres://?service=wide")), "eve@wide:9/envdb");
    refuses(readPostgres, "postgres://?service=odd", /Did you mean sslmode/);
    const named = await withVariables({ PGSERVICE: "shop" }, () => readPostgres("postgres:///db"));
    equal(placeOf(named), "svc@srv:7/db");
  });
});

test("the variables fill in what the URL leaves out", async () => {
  const read = (variables, query = "") =>
    withVariables(variables, () => readPostgres(`${PG}?${query}`));
  for (const [variables, query, protection] of [
    [{ PGSSLMODE: "require" }, "", "identity"],
    [{ PGSSLMODE: "no-verify" }, "", "encrypted"],
    [{ PGSSLMODE: "prefer" }, "", "optional"],
    [{ PGSSLMODE: "verify-full" }, "sslmode=disable", "none"],
    [{ PGSSLMODE: "verify-full" }, "sslaccept=accept_invalid_certs", "identity"],
    [{ PGSSLMODE: "disable" }, "sslrootcert=system", "identity"],
    [{ PGSSLROOTCERT: "system" }, "", "identity"],
    [{ PGSSLROOTCERT: "missing.pem" }, "", "optional"],
    [{ PGSSLROOTCERT: "missing.pem" }, "sslmode=require", "encrypted"],
    [{ PGSSLROOTCERT: "missing.pem", PGSSLMODE: "require" }, "", "identity"],
    [
      { PGSSLCERT: "missing.pem", PGSSLKEY: "missing.key", PGSSLCRL: "missing.crl" },
      "",
      "optional",
    ],
    [{ PGREQUIRESSL: "1" }, "", "encrypted"],
    [{ PGCHANNELBINDING: "require" }, "", "encrypted"],
  ]) {
    equal(protectionOf(await read(variables, query)), protection, inspect(variables));
  }
  const { session } = await read({ PGOPTIONS: "-c role=r -c search_path=x" }, "schema=a");
  equal(optionsOf(session), '-c role=r -c search_path="a"');
  equal((await read({ PGCONNECT_TIMEOUT: "3" })).config.connectionTimeoutMillis, 3000);
  for (const [variables, message] of [
    [{ PGSSLMODE: "verify" }, /^PGSSLMODE is one of/],
    [{ PGGSSENCMODE: "require" }, /^PGGSSENCMODE asks for GSSAPI/],
    [{ PGHOSTADDR: "10.0.0.7" }, /^PGHOSTADDR contradicts/],
    [{ PGSSLROOTCERT: "missing.pem", PGSSLMODE: "verify-ca" }, /^Cannot read PGSSLROOTCERT/],
    [{ PGSSLROOTCERT: "missing.pem", PGSSLMODE: "verify-full" }, /^Cannot read PGSSLROOTCERT/],
  ]) {
    await withVariables(variables, () => refuses(readPostgres, PG, message));
  }
});

test("MySQL URLs in the shapes that providers give", () => {
  for (const [query, protection] of [
    ["ssl-mode=REQUIRED", "encrypted"],
    ["sslMode=VERIFY_IDENTITY&serverTimezone=UTC", "identity"],
    ["sslaccept=strict", "identity"],
    ["sslaccept=accept_invalid_certs", "encrypted"],
    ['ssl={"rejectUnauthorized":true}', "identity"],
    ["ssl=%7B%22rejectUnauthorized%22%3Afalse%7D", "encrypted"],
    ["ssl=true", "identity"],
    ["useSSL=true", "identity"],
    ["useSSL=false&requireSSL=false&allowPublicKeyRetrieval=true", "none"],
    ["reconnect=true&charset=utf8mb4&connection_limit=5&pool_timeout=9&timezone=Z", "none"],
  ]) {
    const address = readMysql(`${MY}?${query}`);
    equal(
      [placeOf(address), protectionOf(address)],
      ["app@db.example.com:3306/game", protection],
      query,
    );
  }
  for (const query of [
    "socket=/run/my",
    "socket=(/run/my)",
    "socketPath=/run/my",
    "unix_socket=/run/my",
  ]) {
    equal(placeOf(readMysql(`mysql://app@/game?${query}`)), "app@/run/my:3306/game");
  }
  for (const query of ["connect-timeout=3", "connect_timeout=3", "connectTimeout=3000"]) {
    equal(readMysql(`${MY}?${query}`).config.connectTimeout, 3000);
  }
  for (const [query, message] of [
    ["ssl=Amazon%20RDS", /true or false/],
    ['ssl={"ca":"x"}', /true or false/],
    ["sslmode=require", /one of DISABLED/],
    ["verifyServerCertificate=true", /takes ssl-mode/],
    ["schema=other", /schema in the URL is not supported/],
    ["serverTimezone=Europe/Oslo", /always stored in UTC/],
    ["ssl-mode=DISABLED&ssl-mode=REQUIRED", /has two values/],
    ["useSSL=false&sslMode=REQUIRED", /contradicts/],
    ["tls-version=1.3", /list of TLSv1/],
  ]) {
    refuses(readMysql, `${MY}?${query}`, message);
  }
});

test.run();
