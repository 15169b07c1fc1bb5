import { Catalog } from "../catalog/catalog.js";
import type { Dialect } from "../contracts/dialect.js";
import type { Driver } from "../contracts/driver.js";
import { columnTypesOf } from "../definitions/column-types.js";
import type { AnyModelDefinition } from "../definitions/definition.js";
import type { Cipher } from "../encryption/cipher.js";
import { ConnectionError, DataError } from "../errors.js";
import { prepareDatabase } from "../migration-runner/index.js";
import { secretsOf } from "../session/secrets.js";
import type { StoreName } from "../stores/routing.js";
import { isInMemory } from "../util/urls.js";
import type { OpenDriver } from "./open-backend.js";
import type { ConnectOptions } from "./options.js";
import type { ProjectDefinition } from "./project.js";
import { isSameDatabase, type Located } from "./same-database.js";
import { projectFolder, schemaUrl } from "./schema-url.js";

type Options = Omit<ConnectOptions<unknown>, "onCreate" | "onOpen">;

/** These describe one server, which is the main database's. */
const MAIN_ONLY = {
  pool: undefined,
  driver: undefined,
  pooler: undefined,
  directUrl: undefined,
  replicas: undefined,
  parallel: undefined,
};

/** By store. It opens nothing, so that a mistake here leaves every database as it was. */
export function storeAddresses(
  project: ProjectDefinition,
  main: Located,
  { stores: given = {}, baseDirectory }: Options,
): Map<string, Located> {
  const { stores = [] } = project;
  const overrides = new Map(Object.entries(given));
  const known = stores.map(({ name }) => name);
  const unknown = [...overrides.keys()].find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const choices = known.length > 0 ? `It has ${known.join(", ")}.` : "It has none.";
    throw new ConnectionError(`The schema has no store ${JSON.stringify(unknown)}. ${choices}`);
  }
  const taken = [main];
  return new Map(
    stores.map((store) => {
      const override = overrides.get(store.name);
      const url = override ?? schemaUrl(store);
      const base = baseDirectory ?? (override === undefined ? projectFolder(project) : undefined);
      const address = { url, baseDirectory: base };
      // Each has its own history, and `recreate` would empty the one to make the other.
      if (taken.some((other) => isSameDatabase(address, other))) {
        throw new ConnectionError(`The store ${store.name} needs a database of its own.`);
      }
      taken.push(address);
      return [store.name, address];
    }),
  );
}

/** Opens and prepares each store, and joins them to the main database. */
export async function openStores(
  openDriver: OpenDriver,
  project: ProjectDefinition,
  addresses: ReadonlyMap<string, Located>,
  parts: { main: Driver; definitions: readonly AnyModelDefinition[]; cipher?: Cipher },
  options: Options,
): Promise<{ driver: Driver; catalog: Catalog }> {
  const { main, definitions, cipher } = parts;
  const { StoresDriver } = await import("../stores/driver.js");
  const stores = new Map<string, Driver>();
  for (const { name, migrations } of project.stores ?? []) {
    try {
      const { url, baseDirectory } = addresses.get(name)!;
      const driver = await openDriver(url, {
        ...options,
        ...MAIN_ONLY,
        baseDirectory,
        readOnly: options.readOnly && !isInMemory(url),
        columnTypes: () => columnTypesOf(definitions),
        models: definitions,
      });
      stores.set(name, driver);
      await prepareDatabase(driver, migrations, { ...options, secrets: secretsOf(definitions) });
    } catch (error) {
      await Promise.allSettled([...stores.values()].map((driver) => driver.close()));
      if (error instanceof DataError) error.message = `Store ${name}: ${error.message}`;
      throw error;
    }
  }
  const drivers = new Map<StoreName, Driver>([[undefined, main], ...stores]);
  const dialects = [...stores].map(([store, { dialect }]): Dialect => ({ ...dialect, store }));
  const catalog = new Catalog(definitions, knowingErrors(main.dialect, dialects), cipher, dialects);
  return { driver: new StoresDriver(catalog, drivers), catalog };
}

/** A failed commit does not say whose it is, and no dialect mistakes another's errors for its own. */
function knowingErrors(main: Dialect, others: readonly Dialect[]): Dialect {
  const classify: Dialect["classify"] = (error, table) => {
    const failures = [main, ...others].map((dialect) => dialect.classify(error, table));
    return failures.find(({ kind }) => kind !== "other") ?? failures[0]!;
  };
  return { ...main, classify };
}
