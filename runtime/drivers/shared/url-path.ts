import { resolve } from "node:path";
import { ConnectionError } from "../../errors.js";

/** The file or folder that a `sqlite:`, `json:` or `assets:` URL names. */
export function pathOfUrl(url: string, example: string, baseDirectory = ""): string {
  // sqlite://game.db and sqlite:///C:/game.db, as other tools write them.
  const written = url.slice(url.indexOf(":") + 1).replace(/^\/\/(\/(?=[a-z]:))?/i, "");
  if (written === "")
    throw new ConnectionError(`The URL names no file or folder. Write ${example}.`);
  // Taken for part of the name, it would open a new, empty database beside the one that is meant.
  const parameter = /\?(\w+)=/.exec(written)?.[1];
  if (parameter !== undefined) {
    throw new ConnectionError(
      `The URL has the parameter ${parameter}, and takes none. Write just a path, as in ${example}.`,
    );
  }
  return resolve(baseDirectory, written);
}
