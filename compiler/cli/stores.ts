import { isSameDatabase } from "../../runtime/for-commands.js";
import type { CheckedProject } from "../project/load.js";
import { MAIN_STORE, schemaOfStore, storeNames } from "../schema/stores.js";
import { databaseAddress, type DatabaseOptions } from "./database.js";
import { Failure } from "./failure.js";
import { requireProject } from "./load-project.js";
import { note, print } from "./terminal.js";
import { anchoredUrl, isInMemory } from "./urls.js";

interface Options extends DatabaseOptions {
  readonly to?: string;
  readonly json?: boolean;
  readonly empty?: boolean;
  readonly amend?: boolean;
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
  const { url, to, json, empty, amend } = options;
  if (url !== undefined || to !== undefined || json || empty || amend) {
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

/** Emptying a database must not take the tables of another store with it. */
export function requireOwnDatabase(options: DatabaseOptions): void {
  const project = requireProject(options.schema);
  const stores = [MAIN_STORE, ...storeNames(project.schema)];
  const { store: chosen = MAIN_STORE } = options;
  if (!stores.includes(chosen)) return;
  const address = databaseAddress(partOf(project, chosen), options);
  const twin = stores.find((store) => {
    const { env, fallback } = partOf(project, store).schema.settings.url;
    const url = (env !== undefined && process.env[env]) || fallback;
    const other = { url: url ?? "memory:", baseDirectory: project.root };
    return store !== chosen && isSameDatabase(other, address);
  });
  if (twin === undefined) return;
  throw new Failure(`That is the database of ${twin}. Each store needs a database of its own.`);
}

function urlOf(project: CheckedProject, store: string): string {
  return databaseAddress(partOf(project, store), {}).url;
}

function partOf(project: CheckedProject, store: string): CheckedProject {
  return store === MAIN_STORE
    ? project
    : { ...project, schema: schemaOfStore(project.schema, store) };
}
