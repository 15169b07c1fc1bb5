import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { ConnectionError } from "../../errors.js";
import { diskPartsOf } from "../../util/urls.js";

/** Each would start a new database under a name that nobody meant. */
const SLIPS: readonly (readonly [RegExp, string])[] = [
  [/\?|;[\w ]+=/, "parameters, and takes none"],
  [/^(file:|:memory:$)/i, "a second scheme"],
  [/^\s|\s$/, "white space around its path"],
];

/** The file or folder that a `sqlite:`, `json:` or `assets:` URL names. */
export function pathOfUrl(url: string, example: string, baseDirectory = ""): string {
  const written = diskPartsOf(url)?.path ?? "";
  if (written === "")
    throw new ConnectionError(`The URL names no file or folder. Write ${example}.`);
  // Taken for part of the name, it would open a new, empty database beside the one that is meant.
  const parameter = /\?(\w+)=/.exec(written)?.[1];
  if (parameter !== undefined) {
    throw new ConnectionError(
      `The URL has the parameter ${parameter}, and takes none. Write just a path, as in ${example}.`,
    );
  }
  const path = resolve(baseDirectory, written);
  const slip = SLIPS.find(([pattern]) => pattern.test(written))?.[1];
  if (slip === undefined || existsSync(path)) return path;
  throw new ConnectionError(`The URL has ${slip}. Write just a path, as in ${example}.`);
}
