import { readdirSync, readFileSync } from "node:fs";
import type { Socket } from "node:net";
import { join } from "node:path";
import type { SecureContextOptions, TLSSocket } from "node:tls";
import { OFF, type Parameters } from "./parameters.js";

/** libpq's, and `no-verify` of node-postgres. https://www.postgresql.org/docs/current/libpq-ssl.html */
export const TLS_MODES = [
  "disable",
  "allow",
  "prefer",
  "require",
  "no-verify",
  "verify-ca",
  "verify-full",
] as const;

export type TlsMode = (typeof TLS_MODES)[number];

export const TLS_VERSIONS = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"] as const;

/** Each is of use only with TLS, and so asks for it. */
export const CERTIFICATE_PARAMETERS = [
  ...["sslrootcert", "sslcert", "sslkey", "sslpassword"],
  ...["sslidentity", "sslcrl", "sslcrldir"],
];

const REVOCATION_LIST = /-----BEGIN X509 CRL-----[^-]*-----END X509 CRL-----/g;

export interface Tls {
  /** A server that offers no TLS may be used without. */
  readonly isOptional: boolean;
  readonly checksAuthority: boolean;
  readonly checksName: boolean;
  readonly context: SecureContextOptions;
}

export function isOptional(mode: TlsMode): boolean {
  return mode === "allow" || mode === "prefer";
}

/** `written`, the value of `sslmode`, together with Prisma's `sslaccept` and the drivers' `ssl`. */
export function requestedMode(
  parameters: Parameters,
  written: TlsMode | undefined,
): TlsMode | undefined {
  const ssl = switchedMode(parameters);
  const accept = parameters.choice("sslaccept", ["strict", "accept_invalid_certs"]);
  if (ssl && written && (ssl === "disable") !== (written === "disable")) {
    parameters.refuseBoth("ssl", "sslmode");
  }
  const mode = ssl && written && isOptional(written) ? "require" : (written ?? ssl);
  if (accept === "strict") {
    if (mode === "disable" || mode === "no-verify") {
      parameters.refuseBoth("sslaccept", written ? "sslmode" : "ssl");
    }
    return "verify-full";
  }
  if (mode) return mode;
  const namesCertificate = CERTIFICATE_PARAMETERS.some((name) => parameters.isOwn(name));
  if (!namesCertificate) return undefined;
  return accept ? "require" : "verify-full";
}

function switchedMode(parameters: Parameters): TlsMode | undefined {
  const ssl = parameters.get("ssl")?.toLowerCase();
  if (ssl === undefined) return undefined;
  if (OFF.test(ssl)) return "disable";
  if (/^(true|1|yes|on)$/.test(ssl)) return "verify-full";
  // mysql2 takes JSON, and PlanetScale's URLs have this.
  const rejects = /^\{\s*(?:"?rejectunauthorized"?\s*:\s*(true|false)\s*)?\}$/.exec(ssl);
  if (rejects) return rejects[1] === "false" ? "no-verify" : "verify-full";
  return (
    TLS_MODES.find((mode) => mode === ssl) ??
    parameters.refuse("ssl", "is true or false. Certificates have parameters of their own.")
  );
}

/** `noAuthority` is what to say of `verify-ca` without one. */
export function readTls(parameters: Parameters, mode: TlsMode, noAuthority: string): Tls {
  // Public authorities sign for anybody, so with them the name is always checked.
  const trustsSystem = parameters.get("sslrootcert") === "system";
  const { authority, ...identity } = identityOf(parameters);
  const ca = trustsSystem ? undefined : (parameters.text("sslrootcert") ?? authority);
  // Node would take an empty file for none, and trust its own authorities.
  if (ca?.trim() === "") parameters.refuse("sslrootcert", "names an empty file.");
  const checksName = mode === "verify-full" || trustsSystem;
  const checksAuthority = checksName || (ca !== undefined && mode !== "no-verify");
  if (mode === "verify-ca" && !checksAuthority) parameters.refuse("sslmode", noAuthority);
  const context = {
    ca,
    ...identity,
    crl: revocationLists(parameters, checksAuthority, noAuthority),
    minVersion: parameters.choice("ssl_min_protocol_version", TLS_VERSIONS),
    maxVersion: parameters.choice("ssl_max_protocol_version", TLS_VERSIONS),
  };
  return { isOptional: isOptional(mode) && !trustsSystem, checksAuthority, checksName, context };
}

function identityOf(parameters: Parameters): SecureContextOptions & { authority?: string } {
  if (parameters.choice("sslcertmode", ["disable", "allow", "require"]) === "disable") return {};
  const cert = parameters.text("sslcert");
  const key = parameters.text("sslkey") ?? (cert?.includes("PRIVATE KEY-----") ? cert : undefined);
  const pfx = parameters.read("sslidentity", (path) => readFileSync(path));
  const passphrase = parameters.get("sslpassword");
  if (key !== undefined) return { cert, key, pfx, passphrase };
  // With no key it cannot be the client's. In Prisma's URLs it is the server's authority.
  const isAuthority =
    parameters.isOwn("sslcert") && !/^accept/i.test(parameters.get("sslaccept") ?? "");
  return { authority: isAuthority ? cert : undefined, pfx, passphrase };
}

/** Node reads only the first list of a text, so each is given apart. */
function revocationLists(
  parameters: Parameters,
  checksAuthority: boolean,
  noAuthority: string,
): string[] | undefined {
  const texts = {
    sslcrl: parameters.text("sslcrl"),
    sslcrldir: parameters.read("sslcrldir", (folder) =>
      readdirSync(folder)
        .filter((name) => /\.r\d+$/.test(name))
        .map((name) => readFileSync(join(folder, name), "utf8"))
        .join(""),
    ),
  };
  const lists = Object.entries(texts).flatMap(([name, text]) => {
    if (text === undefined) return [];
    if (!checksAuthority) parameters.refuse(name, noAuthority);
    return (
      text.match(REVOCATION_LIST) ?? parameters.refuse(name, "holds no revocation list in PEM.")
    );
  });
  return lists.length > 0 ? lists : undefined;
}

/** What a URL says of the connections of a pool that is given beside it. */
export interface PoolDemands {
  readonly database: string | undefined;
  readonly mode: TlsMode | undefined;
}

/** Throws if a connection of the application's pool is not what the URL asks for. */
export function checkBorrowed(
  { database, mode = "disable" }: PoolDemands,
  actualDatabase: string | undefined,
  socket: Socket,
): void {
  const { encrypted, authorized } = socket as Partial<TLSSocket>;
  const refuse = (problem: string): never => {
    throw new Error(`${problem}. Set the pool up to match, or give connect() no URL.`);
  };
  if (database !== undefined && database !== actualDatabase) {
    refuse("the URL names another database than the pool's");
  }
  if (mode === "disable" || isOptional(mode)) return;
  if (!encrypted) refuse("the URL asks for TLS, and the pool has none");
  if (mode.startsWith("verify") && !authorized) {
    refuse("the URL asks for a trusted certificate, and the pool has not checked one");
  }
}
