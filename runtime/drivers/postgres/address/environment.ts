import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Parameters } from "../../shared/server-url/parameters.js";
import { cut } from "../../shared/server-url/split.js";
import { VARIABLES, vocabulary } from "./vocabulary.js";

const IS_WINDOWS = process.platform === "win32";
const GROUP_AND_OTHERS = 0o077;
const PASSWORD_LINE =
  /^((?:\\.|[^\\:])*):((?:\\.|[^\\:])*):((?:\\.|[^\\:])*):((?:\\.|[^\\:])*):((?:\\.|[^\\:])*)/;

/** As in libpq, the URL comes first, then its service, then the variables. */
export function fillFromEnvironment(parameters: Parameters, except: readonly string[]): void {
  const fill = (name: string): void => {
    const source = VARIABLES[name]!;
    parameters.fill(name, { value: process.env[source] ?? "", source, isAmbient: true });
  };
  ["service", "servicefile"].forEach(fill);
  if (parameters.has("service")) fillFromService(parameters);
  for (const name of Object.keys(VARIABLES)) if (!except.includes(name)) fill(name);
}

/** libpq does without a certificate's file that is not there. One that the URL names must be. */
export function forgetMissingCertificates(parameters: Parameters): void {
  const isMissing = (name: string): boolean => {
    if (!parameters.has(name) || parameters.isOwn(name)) return false;
    // These are no paths: Node's own authorities, and a file's text, which is refused later.
    if (/^system$|-----BEGIN/.test(parameters.get(name)!)) return false;
    return !existsSync(parameters.path(name)!);
  };
  for (const name of ["sslrootcert", "sslcert"]) if (isMissing(name)) parameters.forget(name);
  if (!parameters.has("sslcert") && isMissing("sslkey")) parameters.forget("sslkey");
  for (const name of ["sslcrl", "sslcrldir"]) if (isMissing(name)) parameters.forget(name);
}

/** https://www.postgresql.org/docs/current/libpq-pgservice.html */
function fillFromService(parameters: Parameters): void {
  const { PGSYSCONFDIR } = process.env;
  const texts = [
    parameters.text("servicefile") ?? textIfThere(userFile(".pg_service.conf", ".pg_service.conf")),
    PGSYSCONFDIR ? textIfThere(join(PGSYSCONFDIR, "pg_service.conf")) : "",
  ];
  const lines =
    texts.map((text) => sectionOf(text, parameters.get("service")!)).find(Boolean) ??
    parameters.refuse("service", "is in no service file. Name the file with PGSERVICEFILE.");
  const isAmbient = !parameters.isOwn("service");
  for (const line of lines) {
    if (!/^\w+=/.test(line)) parameters.refuse("service", "has a line that is not NAME=VALUE.");
    const [written, value] = cut(line, "=");
    const name = vocabulary.nameOf(written);
    const objection = name === undefined ? vocabulary.objection(written, value) : undefined;
    if (objection)
      parameters.refuse("service", `has ${written}, which is not supported. ${objection}`);
    if (name) parameters.fill(name, { value, source: `${written} in the service file`, isAmbient });
  }
}

function sectionOf(text: string, service: string): string[] | undefined {
  const lines = text
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => /^[^#]/.test(line));
  const start = lines.findIndex((line) => line.startsWith(`[${service}]`));
  const end = lines.findIndex((line, index) => index > start && line.startsWith("["));
  return start < 0 ? undefined : lines.slice(start + 1, end < 0 ? undefined : end);
}

/**
 * `wanted` is the host, port, database and user. The file is read for each connection, so that it
 * can hold a password that expires. https://www.postgresql.org/docs/current/libpq-pgpass.html
 */
export function passwordFromFile(given: string | undefined, wanted: readonly string[]): string {
  const path = given ?? userFile(".pgpass", "pgpass.conf");
  const mode = statSync(path, { throwIfNoEntry: false })?.mode ?? 0;
  if (!IS_WINDOWS && mode & GROUP_AND_OTHERS) {
    throw new Error(`others may read the password file ${path}. Give it the mode 0600.`);
  }
  const unescaped = (field: string): string => field.replace(/\\(.)/g, "$1");
  for (const line of textIfThere(path).split(/\r?\n/)) {
    const fields = PASSWORD_LINE.exec(line)?.slice(1);
    if (!fields || line.startsWith("#")) continue;
    const fits = (value: string, index: number): boolean =>
      fields[index] === "*" || unescaped(fields[index]!) === value;
    if (wanted.every(fits)) return unescaped(fields[4]!);
  }
  throw new Error(
    "the server asks for a password. Give it in the URL, in PGPASSWORD or in a password file.",
  );
}

function userFile(name: string, onWindows: string): string {
  const { APPDATA = "", HOME = "" } = process.env;
  return IS_WINDOWS ? join(APPDATA, "postgresql", onWindows) : join(HOME, name);
}

function textIfThere(path: string): string {
  return existsSync(path) ? readFileSync(path, "utf8") : "";
}
