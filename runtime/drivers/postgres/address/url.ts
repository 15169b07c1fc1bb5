import { isIP } from "node:net";
import type { ConnectionOptions } from "node:tls";
import pg, { type ClientConfig, type PoolConfig } from "pg";
import { OFF, Parameters } from "../../shared/server-url/parameters.js";
import { cut, ONE_HOST, splitUrl } from "../../shared/server-url/split.js";
import {
  CERTIFICATE_PARAMETERS,
  isOptional,
  readTls,
  requestedMode,
  TLS_MODES,
  type PoolDemands,
  type Tls,
  type TlsMode,
} from "../../shared/server-url/tls.js";
import { fillFromEnvironment, forgetMissingCertificates, passwordFromFile } from "./environment.js";
import { readSessionRequest, type SessionRequest } from "./session.js";
import { readSignInRules, type SignInRules } from "./sign-in.js";
import { vocabulary } from "./vocabulary.js";

const NO_AUTHORITY = "needs sslrootcert, the authority's certificate.";
const SESSION_PARAMETERS = ["schema", "search_path", "options"];

export interface Address {
  /** All but the startup options, which come from `session`. */
  readonly config: ClientConfig;
  readonly session: SessionRequest;
  readonly signIn?: SignInRules;
  /** A server that offers no TLS may be used without. */
  readonly tlsIsOptional?: boolean;
  /** The URL says that it leads to a transaction pooler. */
  readonly pooler?: boolean;
  /** Present for the application's pool. */
  readonly demands?: PoolDemands;
}

/**
 * The parameters mean what they do to psql, which is not what `pg` makes of them, so it never sees
 * the URL: https://www.postgresql.org/docs/current/libpq-connect.html
 */
export function readUrl(url: string, baseDirectory = "", isReplica = false): Address {
  const parameters = parametersOf(url, baseDirectory);
  // The variable describes the primary.
  fillFromEnvironment(parameters, isReplica ? ["target_session_attrs"] : []);
  refuseUnsupported(parameters);
  const binding = parameters.choice("channel_binding", ["disable", "prefer", "require"]);
  const negotiation = parameters.choice("sslnegotiation", ["postgres", "direct"]);
  const modeNow = (): TlsMode | undefined =>
    tlsModeOf(parameters, binding === "require", negotiation === "direct");
  const asked = modeNow();
  if (!asked?.startsWith("verify")) forgetMissingCertificates(parameters);
  const mode = modeNow() ?? asked;
  const tls = mode && mode !== "disable" ? readTls(parameters, mode, NO_AUTHORITY) : undefined;
  const { name, address } = hostOf(parameters);
  const passfile = parameters.path("passfile");
  // `pg` passes its parameters, with their defaults filled in.
  const lookUpPassword = ({ port, database, user }: ClientConfig = {}): string =>
    passwordFromFile(passfile, [name, port, database, user].map(String));
  const config = {
    host: address,
    port: parameters.port,
    database: parameters.get("dbname"),
    user: parameters.get("user"),
    password: parameters.get("password") ?? pg.defaults.password ?? lookUpPassword,
    application_name: parameters.get("application_name"),
    fallback_application_name: parameters.get("fallback_application_name"),
    replication: parameters.get("replication"),
    query_timeout: Number(parameters.get("query_timeout")) || undefined,
    connectionTimeoutMillis: parameters.connectMilliseconds,
    keepAlive: true,
    ssl: tls ? sslOf(tls, name) : mode && false,
    sslnegotiation: negotiation,
    enableChannelBinding: binding === "prefer" || binding === "require",
  };
  return {
    config,
    session: readSessionRequest(parameters),
    signIn: readSignInRules(parameters, binding === "require"),
    tlsIsOptional: tls?.isOptional,
    pooler: /^(true|1)$/i.test(parameters.get("pgbouncer") ?? ""),
  };
}

/** How a pool signs in is its own affair. `url` is bare unless the application gave one too. */
export function readPool(config: PoolConfig, url: string): Address {
  const isGiven = /:\/\/./.test(url);
  const parameters = isGiven ? parametersOf(url) : sessionParametersOf(config);
  parameters.fill("options", { value: config.options ?? "", source: "The pool's options" });
  const demands = isGiven
    ? { database: parameters.get("dbname"), mode: ownTlsMode(parameters) }
    : undefined;
  return { config, session: readSessionRequest(parameters), demands };
}

/** `pg` ignores a schema in a pool's URL. Prisma's default says nothing against the pool's own path. */
function sessionParametersOf({ connectionString = "" }: PoolConfig): Parameters {
  const query = [...new URLSearchParams(cut(connectionString, "?")[1])].filter(
    ([name, value]) =>
      SESSION_PARAMETERS.includes(vocabulary.nameOf(name) ?? "") &&
      !(name === "schema" && value === "public"),
  );
  const parts = { user: "", password: "", host: "", port: "", database: "", query };
  return new Parameters(parts, vocabulary, "");
}

function parametersOf(url: string, baseDirectory = ""): Parameters {
  return new Parameters(splitUrl(url, "PostgreSQL"), vocabulary, baseDirectory);
}

function refuseUnsupported(parameters: Parameters): void {
  if (parameters.choice("gssencmode", ["disable", "allow", "prefer", "require"]) === "require") {
    parameters.refuse(
      "gssencmode",
      "asks for GSSAPI, which is not supported. Use sslmode=verify-full.",
    );
  }
  if (parameters.has("requirepeer") && parameters.get("host")?.startsWith("/")) {
    parameters.refuse(
      "requirepeer",
      "is not supported. Keep the socket in a folder that only the server can write.",
    );
  }
  if ((parameters.get("min_protocol_version") ?? "3.0") !== "3.0") {
    parameters.refuse("min_protocol_version", "can only be 3.0.");
  }
}

/** The name that a certificate must have, and where to connect. */
function hostOf(parameters: Parameters): { name: string; address: string } {
  for (const list of ["host", "hostaddr"]) {
    if (/^[^/].*,/.test(parameters.get(list) ?? ""))
      parameters.refuse(list, `is a list. ${ONE_HOST}`);
  }
  const address = parameters.get("hostaddr");
  const name = parameters.get("host") ?? address ?? pg.defaults.host ?? "localhost";
  if (address === undefined) return { name, address: name };
  if (!isIP(address)) parameters.refuse("hostaddr", "is an IP address.");
  // A variable would send every URL, whatever its host, to one server.
  if (!parameters.isOwn("hostaddr") && parameters.isOwn("host") && address !== name) {
    parameters.refuseBoth("hostaddr", "host");
  }
  return { name, address };
}

function ownTlsMode(parameters: Parameters): TlsMode | undefined {
  const written = parameters.isOwn("sslmode") ? parameters.choice("sslmode", TLS_MODES) : undefined;
  return requestedMode(parameters, written);
}

function tlsModeOf(parameters: Parameters, binds: boolean, isDirect: boolean): TlsMode | undefined {
  const mode = ownTlsMode(parameters) ?? ambientTlsMode(parameters);
  const demand = Object.entries({
    sslnegotiation: isDirect,
    channel_binding: binds,
    // The older spelling, which a variable gives only where nothing newer is said.
    requiressl:
      !OFF.test(parameters.get("requiressl") ?? "0") &&
      (parameters.isOwn("requiressl") || !parameters.has("sslmode")),
  }).find(([, isAsked]) => isAsked)?.[0];
  if (demand === undefined) return mode;
  if (mode === "disable") parameters.refuseBoth(demand, parameters.has("ssl") ? "ssl" : "sslmode");
  if (mode === undefined) return isDirect ? "verify-full" : "require";
  return isOptional(mode) ? "require" : mode;
}

function ambientTlsMode(parameters: Parameters): TlsMode | undefined {
  const mode = parameters.choice("sslmode", TLS_MODES);
  // Programs count on `pg`, for which these values of the variable check everything.
  const isChecked = mode === "require" || mode === "verify-ca";
  if (isChecked && !parameters.has("sslrootcert")) return "verify-full";
  const implying = [...CERTIFICATE_PARAMETERS, "sslaccept", "ssl_min_protocol_version"];
  return mode ?? (implying.some((name) => parameters.has(name)) ? "prefer" : undefined);
}

function sslOf({ context, checksAuthority, checksName }: Tls, host: string): ConnectionOptions {
  return {
    ...context,
    host,
    ...(!isIP(host) && { servername: host }),
    rejectUnauthorized: checksAuthority,
    ...(!checksName && { checkServerIdentity: () => undefined }),
  };
}
