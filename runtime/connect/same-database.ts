import { platform } from "../contracts/platform.js";
import { diskPartsOf, isInMemory } from "../util/urls.js";

const ON_SERVER =
  /^(postgres|mysql|mariadb)\w*:\/\/(?:([^:@/?]*)[^/?]*@)?([^/?]*?)(?::(\d+))?(\/[^?]*)?(?:\?(.*))?$/is;
const CHOOSES_PLACE = /schema|path|options|host|port|sock|dbname|database|user|service/i;

export interface Located {
  readonly url: string;
  readonly baseDirectory?: string | undefined;
}

/** As far as their URLs show. Two names of one host, for example, are taken for two hosts. */
export function isSameDatabase(a: Located, b: Located): boolean {
  return !isInMemory(a.url) && placeOf(a) === placeOf(b);
}

function placeOf({ url, baseDirectory = "" }: Located): string {
  const path = diskPartsOf(url)?.path;
  if (path !== undefined) {
    const isAbsolute = /^([a-z]:)?[\\/]/i.test(path);
    return platform.absolutePath(isAbsolute ? path : `${baseDirectory || "."}/${path}`);
  }
  const [, scheme, user, host = "", port, database, query = ""] = ON_SERVER.exec(url) ?? [];
  if (scheme === undefined) return url;
  const isPostgres = /^p/i.test(scheme);
  const choices = query
    .split("&")
    .filter((pair) => CHOOSES_PLACE.test(pair.split("=")[0]!) && pair !== "schema=public");
  return JSON.stringify([
    host.toLowerCase(),
    port ?? (isPostgres ? "5432" : "3306"),
    database,
    choices.sort(),
    // Each role of PostgreSQL may have a schema of its own.
    isPostgres && (user ?? ""),
  ]);
}
