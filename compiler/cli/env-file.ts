import { join } from "node:path";
import { parse } from "dotenv";
import { nodeHost } from "../project/node-host.js";
import { readSource } from "../project/sources.js";
import { Failure } from "./failure.js";
import { failureOf } from "./load-project.js";
import { displayPath } from "./terminal.js";

const FILE = ".env";

/** No message quotes a line of the file, which may hold a password. */
export interface EnvFile {
  readonly path: string;
  readonly text: string;
  readonly variables: Readonly<Record<string, string>>;
}

/** Sets the variables of each folder's `.env`. One that is already set keeps its value. */
export function loadEnvFiles(folders: readonly string[]): EnvFile[] {
  return [...new Set(folders)].flatMap((folder) => {
    const path = join(folder, FILE);
    const file = readSource(nodeHost, path);
    if (!file) return [];
    if (file.diagnostic) throw failureOf([file.diagnostic], []);
    const variables = parse(file.source.text);
    for (const [name, value] of Object.entries(variables)) process.env[name] ??= value;
    return [{ path: displayPath(path), text: file.source.text, variables }];
  });
}

/** The value of a variable that holds a URL. It fails where a file meant it to have another. */
export function urlVariable(name: string, files: readonly EnvFile[]): string | undefined {
  const value = process.env[name];
  for (const { path, text, variables } of files) {
    const written = variables[name];
    if (value === "" && written) {
      throw new Failure(
        `${name} is empty, which hides its value in ${path}. Unset it, or pass --url.`,
      );
    }
    if (written === value && /\$\{\w+[^}]*\}/.test(value ?? "")) {
      throw new Failure(`${name} in ${path} has a \${…}, which is not expanded. Write it out.`);
    }
    const line = value === undefined ? lineThatNames(name, text) : 0;
    if (line > 0) {
      throw new Failure(`Line ${line} of ${path} does not set ${name}. Write ${name}=URL.`);
    }
  }
  return value;
}

/** Such as `set NAME=…`, which dotenv skips. 0 if there is none. */
function lineThatNames(name: string, text: string): number {
  const names = (line: string): boolean =>
    /^[^#=]*/
      .exec(line)![0]
      .split(/[\s:$"']/)
      .includes(name);
  return text.split(/\r\n?|\n/).findIndex(names) + 1;
}
