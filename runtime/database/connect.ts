import type { DriverOptions } from "../drivers/driver.js";
import { openDriver } from "../drivers/open.js";
import { Cipher } from "../encryption/cipher.js";
import { loadKeyRing, type EncryptionKeys, type KeyProvider } from "../encryption/keys.js";
import { ConnectionError } from "../errors.js";
import { prepareDatabase, type MigrationOptions } from "../migrations/index.js";
import { Catalog } from "../model/catalog.js";
import { Session, type SessionOptions } from "../session/session.js";
import { kindOf } from "../values/invalid-value.js";
import { createDatabase } from "./handles.js";
import type { ProjectDefinition } from "./project.js";
import { projectFolder, schemaUrl } from "./schema-url.js";

export interface ConnectOptions<Database>
  extends DriverOptions, SessionOptions, MigrationOptions<Database> {
  /** For `@encrypted` fields. */
  readonly encryption?: EncryptionKeys | KeyProvider;
}

/** What a generated `connect` calls. */
export async function connect<Database>(
  project: ProjectDefinition,
  url: string | undefined,
  options: ConnectOptions<Database> = {},
): Promise<Database> {
  if (url !== undefined && typeof url !== "string") {
    throw new ConnectionError(
      `The URL must be text, not ${kindOf(url)}. For the schema's own: connect(undefined, options).`,
    );
  }
  const cipher = new Cipher(options.encryption && (await loadKeyRing(options.encryption)));
  const driver = await (url === undefined
    ? openDriver(schemaUrl(project), { baseDirectory: projectFolder(project), ...options })
    : openDriver(url, options));
  const definitions = Object.values(project.repositories).map(([definition]) => definition);
  const session = new Session(driver, new Catalog(definitions, driver.dialect, cipher), options);
  try {
    const { created } = await prepareDatabase(driver, project.migrations, options);
    const db = createDatabase(project, session) as Database;
    if (created) await options.onCreate?.(db);
    await options.onOpen?.(db);
    return db;
  } catch (error) {
    await session.close();
    throw error;
  }
}
