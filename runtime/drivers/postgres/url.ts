import type { ConnectionOptions } from "node:tls";
import pg, { type ClientConfig } from "pg";
import { ConnectionError, messageOf } from "../../errors.js";
import { urlFileReader } from "../shared/url-file.js";

const DEFAULT_CONNECT_SECONDS = 10;
const SSL_MODES = [
  "disable",
  "allow",
  "prefer",
  "require",
  "no-verify",
  "verify-ca",
  "verify-full",
];
const TLS_PARAMETERS = ["sslmode", "sslrootcert", "sslcert", "sslkey", "sslpassword"];
const OWN_PARAMETERS = [...TLS_PARAMETERS, "connect_timeout", "pgbouncer", "options"];

export interface Address {
  readonly config: ClientConfig;
  /** A server that offers no TLS may be used without. */
  readonly tlsIsOptional: boolean;
  /** The URL says that it leads to a transaction pooler. */
  readonly pooler: boolean;
}

/**
 * The TLS parameters mean what they do to psql, which is not what `pg` makes of them:
 * https://www.postgresql.org/docs/current/libpq-ssl.html
 */
export function readUrl(url: string, baseDirectory = ""): Address {
  const [server = "", query = ""] = url.split(/\?(.*)/s);
  const parameters = new URLSearchParams(query);
  const others = query.split("&").filter((pair) => !OWN_PARAMETERS.includes(nameOf(pair)));
  const connectionString = `${server}?${[...others, ...optionsOf(parameters)].join("&")}`;
  const host = hostOf(connectionString);
  const usesTls = TLS_PARAMETERS.some((name) => parameters.has(name));
  const mode = parameters.get("sslmode") ?? "verify-full";
  if (!SSL_MODES.includes(mode)) {
    throw new ConnectionError(`sslmode in the URL is one of ${SSL_MODES.join(", ")}.`);
  }
  const seconds = Number(parameters.get("connect_timeout") ?? DEFAULT_CONNECT_SECONDS);
  if (!(seconds >= 0 && seconds <= 86_400)) {
    throw new ConnectionError("connect_timeout in the URL is a number of seconds.");
  }
  return {
    config: {
      connectionString,
      connectionTimeoutMillis: seconds * 1000,
      keepAlive: true,
      ...(usesTls && { ssl: mode !== "disable" && tlsOf(mode, host, parameters, baseDirectory) }),
    },
    tlsIsOptional: mode === "allow" || mode === "prefer",
    pooler: parameters.get("pgbouncer") === "true",
  };
}

/** Prisma's URLs name a schema. Passing over that would use the tables of another. */
function optionsOf(parameters: URLSearchParams): string[] {
  const options = parameters.getAll("options");
  const schema = parameters.get("schema") ?? "public";
  if (schema !== "public") {
    const quoted = `"${schema.replaceAll('"', '""')}"`;
    options.push(`-csearch_path=${quoted.replace(/[\s\\]/g, "\\$&")}`);
  }
  return options.length > 0 ? [`options=${encodeURIComponent(options.join(" "))}`] : [];
}

function nameOf(pair: string): string {
  return pair.split("=", 1)[0] ?? "";
}

function hostOf(connectionString: string): string {
  try {
    return new pg.Client({ connectionString }).host;
  } catch (error) {
    throw new ConnectionError(
      `Cannot read the PostgreSQL URL: ${messageOf(error)}. ` +
        "In a password, write characters such as # / ? and % as %23 %2F %3F and %25.",
    );
  }
}

function tlsOf(
  mode: string,
  host: string,
  parameters: URLSearchParams,
  baseDirectory: string,
): ConnectionOptions {
  const file = urlFileReader(parameters, baseDirectory);
  // Public authorities sign for anybody, so with them the name is always checked.
  const trustsSystem = parameters.get("sslrootcert") === "system";
  const ca = trustsSystem ? undefined : file("sslrootcert");
  const checksName = mode === "verify-full" || trustsSystem;
  if (mode === "verify-ca" && ca === undefined && !trustsSystem) {
    throw new ConnectionError("sslmode=verify-ca needs sslrootcert, the authority's certificate.");
  }
  return {
    // Without this, Node checks the certificate of an IP address against "localhost".
    host,
    ca,
    cert: file("sslcert"),
    key: file("sslkey"),
    passphrase: parameters.get("sslpassword") ?? undefined,
    rejectUnauthorized: checksName || (ca !== undefined && mode !== "no-verify"),
    ...(!checksName && { checkServerIdentity: () => undefined }),
  };
}
