import type { CheckedProject } from "../project/load.js";
import { MAIN_STORE, schemaOfStore, storeNames } from "../schema/stores.js";
import { databaseAddress, type DatabaseOptions } from "./database.js";
import { requireProject } from "./load-project.js";
import { note, print } from "./terminal.js";
import { anchoredUrl, isInMemory } from "./urls.js";

interface Options extends DatabaseOptions {
  readonly to?: string;
  readonly json?: boolean;
  readonly empty?: boolean;
}

type Run = (options: Options) => Promise<unknown>;

/** Runs a command for the main database and then for each store, unless its options mean just one. */
export async function inEachStore(
  options: Options,
  run: Run,
  { opensDatabase = true } = {},
): Promise<unknown> {
  if (options.store !== undefined) return run(options);
  const project = requireProject(options.schema);
  const stores = storeNames(project.schema);
  if (stores.length === 0) return run(options);
  if (options.url !== undefined || options.to !== undefined || options.json || options.empty) {
    note(`This is for the main database alone. For ${stores.join(" or ")}, add --store.`);
    return run(options);
  }
  let status: unknown;
  for (const store of [MAIN_STORE, ...stores]) {
    // On standard output, and a comment, since that may be a script of SQL.
    print(`-- ${store}`);
    if (opensDatabase && isInMemory(urlOf(project, store))) {
      note("It is in memory, and needs no migration.");
      continue;
    }
    status = (await run({ ...options, store })) || status;
  }
  return status;
}

/** For `connect`. A path in a store's URL starts at the project, wherever that of `--url` does. */
export function storeUrls(project: CheckedProject): Record<string, string> {
  const names = storeNames(project.schema);
  return Object.fromEntries(
    names.map((name) => [name, anchoredUrl(urlOf(project, name), project.root)]),
  );
}

function urlOf(project: CheckedProject, store: string): string {
  const schema = store === MAIN_STORE ? project.schema : schemaOfStore(project.schema, store);
  return databaseAddress({ ...project, schema }, {}).url;
}
