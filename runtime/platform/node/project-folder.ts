import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

/**
 * Generated code holds no absolute path and may be bundled or compiled to elsewhere, so the schema is
 * looked for above the program and then above the working directory. Where it is not deployed, the
 * working directory stands for its package.
 */
export function projectFolder(schemaFile: string): string {
  const program = process.argv[1];
  for (const start of program ? [dirname(resolve(program)), process.cwd()] : [process.cwd()]) {
    for (let folder = start; ; folder = dirname(folder)) {
      if (existsSync(join(folder, schemaFile))) return dirname(join(folder, schemaFile));
      if (dirname(folder) === folder) break;
    }
  }
  return dirname(resolve(schemaFile));
}
