import { Catalog } from "../catalog/catalog.js";
import type { Driver } from "../contracts/driver.js";
import { schemeOfPool, type DriverOptions } from "../contracts/options.js";
import { columnTypesOf } from "../definitions/column-types.js";
import { Cipher } from "../encryption/cipher.js";
import { loadKeyRing, type EncryptionKeys, type KeyProvider } from "../encryption/keys.js";
import { ConnectionError } from "../errors.js";
import { prepareDatabase, type MigrationOptions } from "../migration-runner/index.js";
import { openDriver } from "../node.js";
import { Session, type SessionOptions } from "../session/session.js";
import { kindOf } from "../values/invalid-value.js";
import { checkOptions } from "./check-options.js";
import { createDatabase } from "./handles.js";
import { openStores, storeAddresses } from "./open-stores.js";
import type { ProjectDefinition } from "./project.js";
import { projectFolder, schemaUrl } from "./schema-url.js";

export interface ConnectOptions<Database>
  extends DriverOptions, SessionOptions, MigrationOptions<Database> {
  /** For `@encrypted` fields. */
  readonly encryption?: EncryptionKeys | KeyProvider;
  /** URLs that replace those of the schema's `store` blocks, by name. */
  readonly stores?: Readonly<Record<string, string | undefined>>;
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
  checkOptions(options);
  const cipher = new Cipher(options.encryption && (await loadKeyRing(options.encryption)));
  const address = addressOf(project, url, options);
  const stores = storeAddresses(project, address.url, options);
  const definitions = Object.values(project.repositories).map(([definition]) => definition);
  const driver = await openDriver(address.url, {
    ...address.options,
    columnTypes: () => columnTypesOf(definitions),
  });
  let session: Session | undefined;
  try {
    const { created } = await withMigrationDriver(driver, address, (migrator) =>
      prepareDatabase(migrator, project.migrations, options),
    );
    const whole =
      stores.size > 0
        ? await openStores(project, stores, { main: driver, definitions, cipher }, options)
        : { driver, catalog: new Catalog(definitions, driver.dialect, cipher) };
    session = new Session(whole.driver, whole.catalog, options);
    await session.watch();
    const db = createDatabase(project, session) as Database;
    if (created) await options.onCreate?.(db);
    await options.onOpen?.(db);
    return db;
  } catch (error) {
    await (session ?? driver).close();
    throw error;
  }
}

interface Address {
  readonly url: string;
  readonly options: DriverOptions & Pick<MigrationOptions, "migrate" | "recreate">;
}

function addressOf(
  project: ProjectDefinition,
  url: string | undefined,
  options: Address["options"],
): Address {
  if (url !== undefined) return { url, options };
  if (options.pool) return { url: `${schemeOfPool(options.pool)}:`, options };
  const baseDirectory = options.baseDirectory ?? projectFolder(project);
  return { url: schemaUrl(project), options: { ...options, baseDirectory } };
}

/** A migration goes around a pooler where it can, since it may need a session of its own. */
async function withMigrationDriver<T>(
  driver: Driver,
  { url, options }: Address,
  work: (migrator: Driver) => Promise<T>,
): Promise<T> {
  const migrates = options.migrate || options.recreate;
  if (!migrates || options.directUrl === undefined || driver.ephemeral) return work(driver);
  const migrator = await openDriver(url, { ...options, forMigrations: true });
  try {
    return await work(migrator);
  } finally {
    await migrator.close();
  }
}
