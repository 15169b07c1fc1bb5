import type { Schema } from "./index.js";

/** What commands call the database that is no store. */
export const MAIN_STORE = "main";

/** The schema as one store's migrations and commands see it. */
export function schemaOfStore(schema: Schema, name: string): Schema {
  const { settings } = schema;
  const { url } = schema.stores!.get(name)!;
  const migrations = `${settings.migrations}/${storeFolder(name)}`;
  return { ...schema, store: name, settings: { ...settings, url, migrations } };
}

/** Below the migrations folder, and below the output folder. */
export function storeFolder(name: string): string {
  return `stores/${name}`;
}

export function storeNames({ stores }: Schema): string[] {
  return [...(stores?.keys() ?? [])];
}
