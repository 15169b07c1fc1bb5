import { Catalog } from "../catalog/catalog.js";
import type { Driver } from "../contracts/driver.js";
import { schemeOfPool, type DriverOptions } from "../contracts/options.js";
import { columnTypesOf } from "../definitions/column-types.js";
import type { FieldDefinition, ModelDescription } from "../definitions/definition.js";
import type { Cipher } from "../encryption/cipher.js";
import { ConnectionError } from "../errors.js";
import { prepareKysely } from "../kysely/load.js";
import { prepareDatabase, type MigrationOptions } from "../migration-runner/index.js";
import { secretsOf } from "../session/secrets.js";
import { Session } from "../session/session.js";
import { kindOf } from "../values/invalid-value.js";
import { createDatabase } from "./handles.js";
import type { OpenDriver } from "./open-backend.js";
import { openStores, storeAddresses } from "./open-stores.js";
import { checkOptions, type ConnectOptions } from "./options.js";
import type { ProjectDefinition } from "./project.js";
import { projectFolder, schemaUrl } from "./schema-url.js";

export async function connectThrough<Database>(
  openDriver: OpenDriver,
  project: ProjectDefinition,
  url: string | undefined,
  options: ConnectOptions<Database>,
): Promise<Database> {
  if (url !== undefined && typeof url !== "string") {
    throw new ConnectionError(
      `The URL must be text, not ${kindOf(url)}. For the schema's own: connect(undefined, options).`,
    );
  }
  checkOptions(options);
  const definitions = Object.values(project.repositories).map(([definition]) => definition);
  const cipher = await cipherFor(definitions, options);
  const address = addressOf(project, url, options);
  const main = { url: address.url, baseDirectory: address.options.baseDirectory };
  const stores = storeAddresses(project, main, options);
  await prepareKysely(options.kysely);
  const driver = await openDriver(address.url, {
    ...address.options,
    columnTypes: () => columnTypesOf(definitions),
    models: definitions,
  });
  let session: Session | undefined;
  try {
    const { created } = await withMigrationDriver(openDriver, driver, address, (migrator) =>
      prepareDatabase(migrator, project.migrations, {
        ...options,
        secrets: secretsOf(definitions),
      }),
    );
    const parts = { main: driver, definitions, cipher };
    const whole =
      stores.size > 0
        ? await openStores(openDriver, project, stores, parts, options)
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

async function cipherFor(
  definitions: readonly ModelDescription[],
  { encryption }: Pick<ConnectOptions<unknown>, "encryption">,
): Promise<Cipher | undefined> {
  const encrypts = (field: FieldDefinition): boolean =>
    "fields" in field ? Object.values(field.fields).some(encrypts) : "encrypted" in field;
  if (!encryption && !definitions.some(encrypts)) return undefined;
  return (await import("../encryption/cipher.js")).openCipher(encryption);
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
  if (options.driver) {
    if (url === undefined) return { url: "driver:", options };
    throw new ConnectionError("A driver takes the place of the URL: connect(undefined, options).");
  }
  if (url !== undefined) return { url, options };
  if (options.pool) return { url: `${schemeOfPool(options.pool)}:`, options };
  const baseDirectory = options.baseDirectory ?? projectFolder(project);
  return { url: schemaUrl(project), options: { ...options, baseDirectory } };
}

/** A migration goes around a pooler where it can, since it may need a session of its own. */
async function withMigrationDriver<T>(
  openDriver: OpenDriver,
  driver: Driver,
  { url, options }: Address,
  work: (migrator: Driver) => Promise<T>,
): Promise<T> {
  const migrates = options.migrate || options.recreate;
  if (!migrates || options.directUrl === undefined || driver.ephemeral) return work(driver);
  const migrator = await openDriver(url, { ...options, forMigrations: true });
  return work(migrator).finally(() => migrator.close());
}
