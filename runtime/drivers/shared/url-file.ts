import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { ConnectionError, messageOf } from "../../errors.js";

/** Reads the file that a parameter of a URL names, where it has that parameter. */
export function urlFileReader(
  parameters: URLSearchParams,
  baseDirectory: string,
): (name: string) => string | undefined {
  return (name) => {
    const path = parameters.get(name);
    try {
      return path === null ? undefined : readFileSync(resolve(baseDirectory, path), "utf8");
    } catch (cause) {
      throw new ConnectionError(`Cannot read the URL's ${name}: ${messageOf(cause)}`, { cause });
    }
  };
}
