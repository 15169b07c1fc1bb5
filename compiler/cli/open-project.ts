import {
  SCOPE,
  type ConnectOptions,
  type Database,
  type Scope,
} from "../../runtime/for-commands.js";
import { EncryptionError } from "../../runtime/for-compiler.js";
import type { CheckedProject } from "../project/load.js";
import { databaseAddress, type DatabaseOptions } from "./database.js";
import { KEYS_FORMAT, KEYS_VARIABLE, keysFromEnvironment } from "./encryption-keys.js";
import { Failure } from "./failure.js";
import { GeneratedModules } from "./generated-modules.js";
import { storeUrls } from "./stores.js";
import { isInMemory } from "./urls.js";
import type { Exports } from "./user-modules.js";

/** A `db` whose repositories and tables are known only at run time. */
export type AnyDatabase = Database<
  Record<string, unknown>,
  Record<string, Record<string, unknown>>
>;

export interface OpenProject {
  readonly db: AnyDatabase;
  readonly scope: Scope;
  readonly url: string;
  /** The exports of a generated module, such as `models/player`. */
  readonly load: (module: string) => Exports;
  /** The exports of one of the user's own modules. */
  readonly importModule: (path: string) => Promise<Exports>;
}

type Connect = (url: string, options: ConnectOptions<AnyDatabase>) => Promise<AnyDatabase>;

/** Opens a project's database as its program would, with the URL and keys that a command has. */
export async function withProjectDatabase<T>(
  project: CheckedProject,
  options: DatabaseOptions,
  work: (opened: OpenProject) => Promise<T>,
  connectOptions: ConnectOptions<AnyDatabase> = {},
): Promise<T> {
  const { url, baseDirectory } = databaseAddress(project, options);
  const encryption = await keysFromEnvironment();
  const modules = new GeneratedModules(project);
  const connect = modules.load("index").connect as Connect;
  const db = await connect(url, {
    baseDirectory,
    encryption,
    stores: storeUrls(project),
    ...connectOptions,
    // Such a database must be written to have tables, and nothing of it lasts.
    readOnly: connectOptions.readOnly === true && !isInMemory(url),
  });
  try {
    return await work({
      db,
      scope: Reflect.get(db, SCOPE) as Scope,
      url,
      load: (module) => modules.load(module),
      importModule: (path) => modules.ofUser.import(path),
    });
  } catch (error) {
    if (!concernsKeys(error)) throw error;
    throw new Failure(
      `${error.message}\nCommands take keys from ${KEYS_VARIABLE}: ${KEYS_FORMAT}.`,
    );
  } finally {
    await db.close();
  }
}

function concernsKeys(error: unknown): error is Error {
  return error instanceof EncryptionError || (error instanceof Error && concernsKeys(error.cause));
}
