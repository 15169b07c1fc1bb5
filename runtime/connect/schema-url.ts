import { platform } from "../contracts/platform.js";
import { ConnectionError } from "../errors.js";
import type { ProjectDefinition } from "./project.js";

export function schemaUrl({ url: { env, fallback } }: Pick<ProjectDefinition, "url">): string {
  const value = env === undefined ? undefined : platform.env(env);
  if (value) return value;
  if (fallback === undefined) {
    throw new ConnectionError(`Set the environment variable ${env}, or give connect() a URL.`);
  }
  // A secret that a deployment lacks arrives as an empty variable.
  if (value === "") platform.warn(`${env} is empty, so DataSmith uses the schema's fallback URL.`);
  return fallback;
}

/** Where relative paths in the schema's URL start. */
export function projectFolder({ schemaFile }: ProjectDefinition): string | undefined {
  return schemaFile === undefined ? undefined : platform.projectFolder(schemaFile);
}
