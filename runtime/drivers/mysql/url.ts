import type { ConnectionOptions, SslOptions } from "mysql2";
import { ConnectionError } from "../../errors.js";
import { folded, OFF, Parameters, type Vocabulary } from "../shared/server-url/parameters.js";
import { splitUrl } from "../shared/server-url/split.js";
import {
  readTls,
  requestedMode,
  TLS_VERSIONS,
  type PoolDemands,
  type Tls,
  type TlsMode,
} from "../shared/server-url/tls.js";

const NO_AUTHORITY = "needs ssl-ca, the authority's certificate.";

const SSL_MODES: Readonly<Record<string, TlsMode>> = {
  DISABLED: "disable",
  PREFERRED: "prefer",
  REQUIRED: "require",
  VERIFY_CA: "verify-ca",
  VERIFY_IDENTITY: "verify-full",
};

/** The options of the `mysql` client, and the names that they are kept under. */
const OPTIONS = {
  "ssl-mode": "sslmode",
  "ssl-ca": "sslrootcert",
  "ssl-cert": "sslcert",
  "ssl-key": "sslkey",
  "ssl-crl": "sslcrl",
  "ssl-crlpath": "sslcrldir",
  "tls-version": "tls-version",
  socket: "socket",
  "connect-timeout": "connect_timeout",
  "get-server-public-key": "public-key",
};

/** What Prisma, mysql2 and JDBC write. */
const OTHER_SPELLINGS = {
  ssl: "ssl",
  useSSL: "ssl",
  sslaccept: "sslaccept",
  sslidentity: "sslidentity",
  sslpassword: "sslpassword",
  socketPath: "socket",
  unix_socket: "socket",
  allowPublicKeyRetrieval: "public-key",
  user: "user",
  password: "password",
};

const NAMES = new Map(
  Object.entries({ ...OPTIONS, ...OTHER_SPELLINGS }).map(([written, name]) => [
    folded(written),
    name,
  ]),
);

/** They tune another library's pool or protocol. Text is always sent as utf8mb4. */
const HARMLESS = [
  ...["connection_limit", "pool_timeout", "socket_timeout", "statement_cache_size"],
  ...["max_connection_lifetime", "max_idle_connection_lifetime", "prefer_socket"],
  ...["waitForConnections", "queueLimit", "maxIdle", "idleTimeout", "enableKeepAlive", "compress"],
  ...["multipleStatements", "reconnect", "autoReconnect", "serverVersion", "parseTime"],
  ...["charset", "characterEncoding", "useUnicode"],
].map(folded);

/** A parameter that nobody knows could be the one that asks for TLS, so it is refused. */
const vocabulary: Vocabulary = {
  nameOf: (written) =>
    written === "connectTimeout" ? "milliseconds_timeout" : NAMES.get(folded(written)),

  objection(written, value) {
    const name = folded(written);
    if (HARMLESS.includes(name) || (name === "requiressl" && OFF.test(value))) return undefined;
    if (/^(server|connection)?timezone$/.test(name)) {
      return /^(utc|z|[+ ]00:00)$/i.test(value) ? undefined : "Times are always stored in UTC.";
    }
    return `A MySQL URL takes ${Object.keys(OPTIONS).join(", ")}.`;
  },
};

export interface Address {
  readonly config: ConnectionOptions;
  /** A server that offers no TLS may be used without. */
  readonly tlsIsOptional: boolean;
}

/**
 * The parameters mean what the options of the `mysql` client do:
 * https://dev.mysql.com/doc/refman/8.0/en/connection-options.html
 */
export function readUrl(url: string, baseDirectory = ""): Address {
  const parameters = new Parameters(splitUrl(url, "MySQL"), vocabulary, baseDirectory);
  if (!parameters.has("dbname")) {
    throw new ConnectionError("The MySQL URL names no database: mysql://USER@HOST/DATABASE.");
  }
  const mode = tlsModeOf(parameters);
  const tls = mode === "disable" ? undefined : readTls(parameters, mode, NO_AUTHORITY);
  return {
    config: {
      host: parameters.get("host") ?? "localhost",
      port: parameters.port ?? 3306,
      user: parameters.get("user"),
      password: parameters.get("password"),
      database: parameters.get("dbname"),
      // Prisma puts the path in brackets.
      socketPath: parameters.get("socket")?.replace(/^\((.*)\)$/, "$1"),
      connectTimeout:
        Number(parameters.get("milliseconds_timeout")) || parameters.connectMilliseconds,
      ...(parameters.get("public-key") === "true" && { allowPublicKeyRetrieval: true }),
      ...(tls && { ssl: sslOf(tls, parameters) }),
    },
    tlsIsOptional: tls?.isOptional ?? false,
  };
}

/** The URL beside a pool may be the pool's own, with any of mysql2's parameters. */
export function demandsOf(url: string): PoolDemands {
  const lenient = { ...vocabulary, objection: () => undefined };
  const parameters = new Parameters(splitUrl(url, "MySQL"), lenient, "");
  return { database: parameters.get("dbname"), mode: tlsModeOf(parameters) };
}

function tlsModeOf(parameters: Parameters): TlsMode {
  const written = parameters.choice("sslmode", Object.keys(SSL_MODES));
  const mode = requestedMode(parameters, written === undefined ? undefined : SSL_MODES[written]);
  if (mode) return mode;
  if (parameters.has("sslaccept")) return "require";
  return parameters.has("tls-version") ? "verify-full" : "disable";
}

function sslOf({ context, checksAuthority, checksName }: Tls, parameters: Parameters): SslOptions {
  const listed = parameters.get("tls-version")?.split(",") ?? [];
  const versions = TLS_VERSIONS.filter((version) => listed.includes(version));
  if (versions.length < listed.length) {
    parameters.refuse("tls-version", `is a list of ${TLS_VERSIONS.join(", ")}.`);
  }
  return {
    ...(context as SslOptions),
    minVersion: versions[0],
    maxVersion: versions.at(-1),
    rejectUnauthorized: checksAuthority,
    verifyIdentity: checksName,
  };
}
