import { openDriver } from "../../runtime/for-commands.js";
import { messageOf, type ColumnTypes, type Driver } from "../../runtime/for-compiler.js";
import type { CheckedProject } from "../project/load.js";
import { columnTypes } from "./column-types.js";
import { loadEnvFiles, urlVariable } from "./env-file.js";
import { Failure, UsageError } from "./failure.js";
import type { ProjectOptions } from "./load-project.js";
import { withoutPassword } from "./passwords.js";
import { note, warn } from "./terminal.js";
import { isInMemory, isOnDisk } from "./urls.js";

export interface DatabaseOptions extends ProjectOptions {
  readonly url?: string;
}

export interface DatabaseAddress {
  readonly url: string;
  /** Where a relative path in the URL starts. */
  readonly baseDirectory: string;
}

/** A `preview` reads too, and takes a file that is not there yet for an empty database. */
export type Access = "write" | "read" | "preview";

/** `--url`, or else the schema's. It first reads `.env`, which hooks and seeders may need too. */
export function databaseAddress(
  project: CheckedProject,
  options: DatabaseOptions,
): DatabaseAddress {
  const files = loadEnvFiles([project.root, process.cwd()]);
  // An unset shell variable must not send the command to the default database.
  if (options.url === "") throw new UsageError("--url is empty.");
  if (options.url !== undefined) return { url: options.url, baseDirectory: process.cwd() };
  const { env, fallback } = project.schema.settings.url;
  const value = env === undefined ? undefined : urlVariable(env, files);
  const url = value || fallback;
  if (url === undefined) {
    const state = value === "" ? "empty" : "not set";
    throw new Failure(`${env} is ${state}. Set it in the environment or in .env, or pass --url.`);
  }
  if (value === "") warnOnce(`${env} is empty, so the database is ${withoutPassword(url)}.`);
  return { url, baseDirectory: project.root };
}

const warned = new Set<string>();

function warnOnce(text: string): void {
  if (!warned.has(text)) warn(text);
  warned.add(text);
}

export async function withDatabase<T>(
  project: CheckedProject,
  options: DatabaseOptions,
  work: (driver: Driver, address: DatabaseAddress) => Promise<T>,
  access: Access = "write",
): Promise<T> {
  const address = databaseAddress(project, options);
  const driver = await open(project, address, access);
  try {
    const target = driver.dialect.name;
    if (!project.schema.settings.targets.includes(target)) {
      throw new Failure(
        `This URL needs ${target} among the \`targets\` of the \`database\` block.`,
      );
    }
    return await work(driver, address);
  } finally {
    await driver.close();
  }
}

async function open(
  project: CheckedProject,
  { url, baseDirectory }: DatabaseAddress,
  access: Access,
): Promise<Driver> {
  let types: ColumnTypes | undefined;
  try {
    const readOnly = access !== "write" && !isInMemory(url);
    return await openDriver(url, {
      baseDirectory,
      readOnly,
      columnTypes: () => (types ??= columnTypes(project)),
    });
  } catch (error) {
    const isMissing = isOnDisk(url) && messageOf(error).includes("no such file");
    if (access !== "preview" || !isMissing) throw error;
    note(`${url} does not exist yet.`);
    return openDriver("memory:");
  }
}
