import type { Schema } from "../schema/index.js";
import { storeFolder } from "../schema/stores.js";
import { SourceFile, type EmittedFile } from "./code/source-file.js";
import { blockObject, inlineObject, quote } from "./code/text.js";

export function urlSetting({ env, fallback }: Schema["settings"]["url"]): string {
  return inlineObject([
    env !== undefined && `env: ${quote(env)}`,
    fallback !== undefined && `fallback: ${quote(fallback)}`,
  ]);
}

/** Each store's URL and migrations, for `connect`. */
export function emitStores({ stores, settings }: Schema): EmittedFile[] {
  if (!stores) return [];
  const file = new SourceFile("stores", settings.importExtension);
  const imports = [...stores.keys()].map(
    (name) =>
      `import { migrations as ${name}Migrations } from ${file.specifier(`${storeFolder(name)}/migrations`)};`,
  );
  const entries = [...stores.values()].map(({ name, url }) =>
    blockObject([
      `name: ${quote(name)}`,
      `url: ${urlSetting(url)}`,
      `migrations: ${name}Migrations`,
    ]),
  );
  const type = `${file.runtimeType("ProjectDefinition")}["stores"]`;
  return [file.finish([`export const stores: ${type} = [${entries.join(", ")}];`], imports)];
}
