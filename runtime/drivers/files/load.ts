import { join } from "node:path";
import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import { DecodeError, messageOf } from "../../errors.js";
import { quoteName } from "../../sql-text/quote.js";
import { loadCounters } from "./counters.js";
import { COUNTERS, MANIFEST, tableStem, type Layout } from "./names.js";
import type { FolderContent } from "./read-folder.js";
import { RowLoader } from "./row-loader.js";
import { SourceFile } from "./source-file.js";
import { describeTables, isUsersTrigger, schemaObjects } from "./structure.js";
import { hasFilePerRow } from "./table-files.js";

export interface LoadOptions {
  readonly root: string;
  readonly layout: Layout;
  readonly foreignKeys: boolean;
}

const NUMBERED_ROW = /\/row\+([1-9]\d{0,14})\.json$/;

/** Replaces all that the database holds with what the files say, or changes nothing. */
export function loadFolder(
  database: SqliteHandle,
  content: FolderContent,
  options: LoadOptions,
): RowLoader[] {
  const before = database.pragma("foreign_keys", { simple: true });
  database.exec("PRAGMA query_only = off; PRAGMA foreign_keys = off");
  try {
    return database.transaction(() => replaceAll(database, content, options))();
  } finally {
    database.pragma(`foreign_keys = ${Number(before)}`);
  }
}

function replaceAll(
  database: SqliteHandle,
  content: FolderContent,
  options: LoadOptions,
): RowLoader[] {
  const { manifest, files } = content;
  const create = (sql: string): void => {
    try {
      database.prepare(sql).run();
    } catch (cause) {
      const place = join(options.root, MANIFEST);
      throw new DecodeError(`${place}: ${messageOf(cause)}. Restore the file.`, { cause });
    }
  };
  for (const { type, name } of schemaObjects(database).reverse()) {
    if (type === "index" || type === "trigger") continue;
    database.exec(`DROP ${type === "view" ? "VIEW" : "TABLE"} main.${quoteName(name)}`);
  }
  manifest.structure.filter((sql) => !isUsersTrigger(sql)).forEach(create);
  const loaders = describeTables(database, [manifest.types]).map((table) => {
    const loader = new RowLoader(database, table);
    loadTable(loader, content, options);
    return loader;
  });
  if (options.foreignKeys) for (const loader of loaders) loader.checkReferences();
  const counters = files.get(COUNTERS);
  if (counters) loadCounters(database, new SourceFile(join(options.root, COUNTERS), counters));
  // Last, since what they did to these rows is in the files already.
  manifest.structure.filter(isUsersTrigger).forEach(create);
  return loaders;
}

function loadTable(loader: RowLoader, { files }: FolderContent, options: LoadOptions): void {
  const { table } = loader;
  const stem = tableStem(table.name);
  const open = (path: string): SourceFile =>
    new SourceFile(join(options.root, path), files.get(path)!);
  if (!hasFilePerRow(table, options.layout)) {
    const path = `${stem}.json`;
    if (!files.has(path)) return;
    const file = open(path);
    const rows = file.parse();
    if (rows.kind !== "array")
      return file.fail(rows.offset, "The file must hold an array of rows.");
    for (const row of rows.items) loader.add(path, file, row);
    return;
  }
  // Rows with no key keep their order by the numbers in their names. Any others come after those.
  const rowidOf = (path: string): bigint | undefined => {
    const digits = table.key.length === 0 ? NUMBERED_ROW.exec(path)?.[1] : undefined;
    return digits === undefined ? undefined : BigInt(digits);
  };
  const paths = [...files.keys()].filter((path) => path.startsWith(`${stem}/`)).sort();
  for (const path of [...paths.filter(rowidOf), ...paths.filter((each) => !rowidOf(each))]) {
    const file = open(path);
    loader.add(path, file, file.parse(), rowidOf(path));
  }
}
