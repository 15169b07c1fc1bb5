import { platform } from "../contracts/platform.js";
import { ConnectionError } from "../errors.js";
import type { ProjectDefinition } from "./project.js";

export function schemaUrl({ url: { env, fallback } }: Pick<ProjectDefinition, "url">): string {
  const url = (env !== undefined && platform.env(env)) || fallback;
  if (url !== undefined) return url;
  throw new ConnectionError(`Set the environment variable ${env}, or give connect() a URL.`);
}

/** Where relative paths in the schema's URL start. */
export function projectFolder({ schemaFile }: ProjectDefinition): string | undefined {
  return schemaFile === undefined ? undefined : platform.projectFolder(schemaFile);
}
