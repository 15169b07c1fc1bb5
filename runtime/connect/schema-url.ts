import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { ConnectionError } from "../errors.js";
import type { ProjectDefinition } from "./project.js";

export function schemaUrl({ url: { env, fallback } }: Pick<ProjectDefinition, "url">): string {
  const url = (env !== undefined && process.env[env]) || fallback;
  if (url !== undefined) return url;
  throw new ConnectionError(`Set the environment variable ${env}, or give connect() a URL.`);
}

/**
 * Where relative paths in the schema's URL start. Generated code holds no absolute path and may be
 * bundled or compiled to elsewhere, so the schema is looked for above the program and then above the
 * working directory. Where it is not deployed, the working directory stands for its package.
 */
export function projectFolder({ schemaFile }: ProjectDefinition): string | undefined {
  if (schemaFile === undefined) return undefined;
  const program = process.argv[1];
  for (const start of program ? [dirname(resolve(program)), process.cwd()] : [process.cwd()]) {
    for (let folder = start; ; folder = dirname(folder)) {
      if (existsSync(join(folder, schemaFile))) return dirname(join(folder, schemaFile));
      if (dirname(folder) === folder) break;
    }
  }
  return dirname(resolve(schemaFile));
}
