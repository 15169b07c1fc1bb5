import type { ConnectionOptions, SslOptions } from "mysql2";
import { ConnectionError, messageOf } from "../../errors.js";
import { urlFileReader } from "../shared/url-file.js";

const DEFAULT_CONNECT_SECONDS = 10;
const SSL_MODES = ["DISABLED", "PREFERRED", "REQUIRED", "VERIFY_CA", "VERIFY_IDENTITY"];
const TLS_PARAMETERS = ["ssl-mode", "ssl-ca", "ssl-cert", "ssl-key"];
const PARAMETERS = [...TLS_PARAMETERS, "socket", "connect-timeout", "get-server-public-key"];

export interface Address {
  readonly config: ConnectionOptions;
  /** A server that offers no TLS may be used without. */
  readonly tlsIsOptional: boolean;
}

/**
 * The parameters are named as the options of the `mysql` client, and mean the same:
 * https://dev.mysql.com/doc/refman/8.0/en/connection-options.html
 */
export function readUrl(text: string, baseDirectory = ""): Address {
  const { config, parameters } = parse(text);
  if (!config.database) {
    throw new ConnectionError("The MySQL URL names no database: mysql://USER@HOST/DATABASE.");
  }
  // A parameter that is passed over could be the one that asks for TLS.
  const unknown = [...parameters.keys()].find((name) => !PARAMETERS.includes(name));
  if (unknown !== undefined) {
    throw new ConnectionError(`A MySQL URL takes ${PARAMETERS.join(", ")}, and not ${unknown}.`);
  }
  const usesTls = TLS_PARAMETERS.some((name) => parameters.has(name));
  const mode =
    parameters.get("ssl-mode")?.toUpperCase() ?? (usesTls ? "VERIFY_IDENTITY" : "DISABLED");
  if (!SSL_MODES.includes(mode)) {
    throw new ConnectionError(`ssl-mode in the URL is one of ${SSL_MODES.join(", ")}.`);
  }
  const seconds = Number(parameters.get("connect-timeout") ?? DEFAULT_CONNECT_SECONDS);
  if (!(seconds >= 0 && seconds <= 86_400)) {
    throw new ConnectionError("connect-timeout in the URL is a number of seconds.");
  }
  return {
    config: {
      ...config,
      socketPath: parameters.get("socket") ?? undefined,
      connectTimeout: seconds * 1000,
      ...(parameters.get("get-server-public-key") === "true" && { allowPublicKeyRetrieval: true }),
      ...(mode !== "DISABLED" && { ssl: tlsOf(mode, parameters, baseDirectory) }),
    },
    tlsIsOptional: mode === "PREFERRED",
  };
}

function parse(text: string): { config: ConnectionOptions; parameters: URLSearchParams } {
  try {
    const { hostname, port, username, password, pathname, searchParams, hash } = new URL(text);
    if (hash !== "") throw new Error("it has a #");
    const config = {
      host: decodeURIComponent(hostname.replace(/^\[|\]$/g, "")) || "localhost",
      port: Number(port || 3306),
      user: decodeURIComponent(username),
      password: decodeURIComponent(password),
      database: decodeURIComponent(pathname.slice(1)),
    };
    return { config, parameters: searchParams };
  } catch (error) {
    throw new ConnectionError(
      `Cannot read the MySQL URL: ${messageOf(error)}. ` +
        "In a password, write characters such as # / ? and % as %23 %2F %3F and %25.",
    );
  }
}

function tlsOf(mode: string, parameters: URLSearchParams, baseDirectory: string): SslOptions {
  const file = urlFileReader(parameters, baseDirectory);
  const ca = file("ssl-ca");
  // Public authorities sign for anybody, so with them the name must be checked.
  if (mode === "VERIFY_CA" && ca === undefined) {
    throw new ConnectionError("ssl-mode=VERIFY_CA needs ssl-ca, the authority's certificate.");
  }
  return {
    ca,
    cert: file("ssl-cert"),
    key: file("ssl-key"),
    rejectUnauthorized: mode === "VERIFY_IDENTITY" || ca !== undefined,
    verifyIdentity: mode === "VERIFY_IDENTITY",
  };
}
