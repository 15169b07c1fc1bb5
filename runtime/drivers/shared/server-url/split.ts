import { ConnectionError } from "../../../errors.js";

export type Pair = readonly [name: string, value: string];

/** Each part is decoded, and empty where the URL leaves it out. */
export interface UrlParts {
  readonly user: string;
  readonly password: string;
  readonly host: string;
  readonly port: string;
  readonly database: string;
  readonly query: readonly Pair[];
}

const SHAPE = /^[^:]*:(?:\/\/(?<authority>[^/?]*))?(?:\/(?<path>[^?]*))?(?:\?(?<query>.*))?$/s;
const ADDRESS = /^(?:\[(?<bracketed>[^\]]+)\]|(?<named>[^:[\]]*))(?::(?<port>\d*))?$/;
const SECRET = /pass|pwd|secret|token/i;
const BEFORE_QUERY = /[\s&;][\w-]+=/;
const IN_VALUE = /[?;][\w-]+=/;
const ESCAPE = "In a password, write characters such as # / ? and % as %23 %2F %3F and %25.";
const SEPARATE = "Write ? before the first parameter, and & before each of the others.";

/**
 * Splits the URL of a database server. No message quotes a part of it: where it is written wrongly,
 * any part may be a piece of the password.
 */
export function splitUrl(url: string, product: string): UrlParts {
  const refuse = (problem: string, advice = ESCAPE): never => {
    throw new ConnectionError(`Cannot read the ${product} URL: ${problem}. ${advice}`);
  };
  const decode = (text: string): string =>
    percentDecoded(text) ?? refuse("a % starts something that is not text");

  const {
    authority = "",
    path = "",
    query = "",
  } = SHAPE.exec(url.replace(/[\t\r\n]/g, ""))?.groups ??
  refuse("it has no // before the host", "Write //USER:PASSWORD@HOST:PORT/DATABASE there.");
  if (`${authority}${path}`.includes("#")) refuse("it has a #");
  const pairs = query
    .split("&")
    .filter(Boolean)
    .map((pair) => cut(pair.replaceAll("+", " "), "="));
  // A / or ? in the password ends the authority early, and leaves the real host further on.
  const holdsHost = ([name, value]: Pair): boolean =>
    name.includes("@") || (path === "" && !SECRET.test(name) && /@.*\//.test(value));
  if (/@.*[:/]/.test(path) || pairs.some(holdsHost)) refuse("it has an @ after the host");

  const at = authority.lastIndexOf("@");
  const [user, password] = cut(authority.slice(0, Math.max(at, 0)), ":");
  const address = authority.slice(at + 1);
  if (address.includes(",")) refuse("it names several hosts", ONE_HOST);
  if (/[\s&;=]/.test(address) || BEFORE_QUERY.test(path) || pairs.some(isRunTogether)) {
    refuse("a parameter is not set apart", SEPARATE);
  }
  const {
    bracketed,
    named = "",
    port = "",
  } = ADDRESS.exec(address)?.groups ?? refuse("its port is not a number");
  return {
    user: decode(user),
    password: decode(password),
    host: decode(bracketed ?? named),
    port,
    database: decode(path),
    query: pairs.map(([name, value]) => [decode(name).trim(), decode(value)]),
  };
}

export const ONE_HOST = "Name one host, and give the others in the option replicas.";

/** Whether a later parameter could be the rest of a password that has an & in it. */
export function isSecret(name: string): boolean {
  return SECRET.test(name);
}

export function cut(text: string, separator: string): Pair {
  const index = text.indexOf(separator);
  return index < 0 ? [text, ""] : [text.slice(0, index), text.slice(index + separator.length)];
}

function isRunTogether([name, value]: Pair): boolean {
  return /[?;]|%3D|%26|%3F/i.test(name) || (!SECRET.test(name) && IN_VALUE.test(value));
}

/** A % that starts no escape stands for itself. A zero byte would end the text for the server. */
function percentDecoded(text: string): string | undefined {
  try {
    const decoded = text.replace(/(?:%[\da-f]{2})+/gi, decodeURIComponent);
    return decoded.includes("\0") ? undefined : decoded;
  } catch {
    return undefined;
  }
}
