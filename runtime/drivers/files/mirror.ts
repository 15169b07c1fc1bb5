import { existsSync, rmdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { HISTORY_TABLE } from "../../contracts/own-tables.js";
import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import type { ColumnTypes } from "../../definitions/column-types.js";
import { counterRenderer } from "./counters.js";
import { hashOfFile } from "./disk.js";
import { Journal, type FileChange } from "./journal.js";
import { loadFolder, type LoadOptions } from "./load.js";
import { EMPTY_MANIFEST, manifestText } from "./manifest.js";
import { COUNTERS, hashOf, isDataFile, MANIFEST } from "./names.js";
import { readBesideWriter, readFolder, rowFilesIn } from "./read-folder.js";
import { describeTables, manifestOf, type FileTable } from "./structure.js";
import { NO_ROWS, TableFiles, type Rendering } from "./table-files.js";
import { Tracker, type Touched } from "./tracker.js";

export interface MirrorOptions extends LoadOptions {
  readonly readOnly: boolean;
  /** The system's reason, where the folder is read-only and the caller did not ask for that. */
  readonly denial: string | undefined;
  readonly durable: boolean;
  /** Today's schema, by which a change of structure chooses how each column is written. */
  readonly columnTypes: (() => ColumnTypes) | undefined;
}

/** Keeps a folder and a database in memory alike. After a failed `save`, only `load` is sound. */
export class Mirror {
  readonly tracker: Tracker;
  readonly #database: SqliteHandle;
  readonly #options: MirrorOptions;
  readonly #journal: Journal;
  #manifest = EMPTY_MANIFEST;
  #tables = new Map<string, TableFiles>();
  #renderCounters: () => string | null = () => null;
  /** Hashes by path: of each file's bytes, and of its rows as they would be written. */
  #onDisk = new Map<string, string>();
  #rendered = new Map<string, string>();

  constructor(database: SqliteHandle, options: MirrorOptions) {
    this.#database = database;
    this.#options = options;
    this.#journal = new Journal(options.root, options.durable);
    this.tracker = new Tracker(database);
  }

  load(): void {
    const { root, layout, readOnly } = this.#options;
    const content = (readOnly ? readBesideWriter : readFolder)(root, layout, this.#journal);
    const loaders = loadFolder(this.#database, content, this.#options);
    this.#manifest = content.manifest;
    this.#tables = new Map();
    this.#follow(loaders.map(({ table }) => table));
    this.#onDisk = new Map([...content.files].map(([path, bytes]) => [path, hashOf(bytes)]));
    this.#rendered = new Map();
    if (readOnly) return;
    const renderings = loaders.map(({ table, places }) =>
      this.#tables.get(table.name)!.renderAll(places),
    );
    for (const [path, text] of renderings.flatMap((each) => [...each]).concat(this.#ownFiles())) {
      if (text !== null) this.#rendered.set(path, hashOf(text));
    }
  }

  /** Writes what the database has committed. Gives whether any file changed. */
  save(touched: Touched, beforeWriting: () => void): boolean {
    const { root } = this.#options;
    const earlier = [...this.#tables.values()];
    // A migration can change a type and leave SQLite's DDL as it is.
    const migrated = touched.structure || touched.rows.has(HISTORY_TABLE);
    const changes = this.#changesFor(migrated ? this.#restructure() : this.#render(touched));
    if (changes.length === 0) return false;
    beforeWriting();
    this.#journal.commit(changes, [{ path: MANIFEST, before: this.#onDisk.get(MANIFEST) }]);
    for (const { path, text } of changes) {
      if (text === null) this.#onDisk.delete(path);
      else this.#onDisk.set(path, this.#rendered.get(path)!);
    }
    for (const { table, perRow, stem } of earlier) {
      if (perRow && !this.#tables.has(table.name)) removeIfEmpty(join(root, stem));
    }
    return true;
  }

  /** Whether a file of the database is not as it was last read or written. */
  differs(files: Iterable<string>, folders: readonly string[]): boolean {
    const { root } = this.#options;
    const inFolders = folders.flatMap((folder) => [
      ...rowFilesIn(root, folder),
      ...[...this.#onDisk.keys()].filter((path) => dirname(path) === folder),
    ]);
    const stems = new Set([...this.#tables.values()].map(({ stem }) => stem));
    const belongs = (path: string): boolean =>
      [MANIFEST, COUNTERS].includes(path) ||
      (isDataFile(basename(path)) && (stems.has(dirname(path)) || stems.has(path.slice(0, -5))));
    return [...files, ...inFolders].some(
      (path) => belongs(path) && hashOfFile(join(root, path)) !== this.#onDisk.get(path),
    );
  }

  /** Files that were there before their table was, and so have not been read. */
  hasUnreadFiles(): boolean {
    const { root } = this.#options;
    return [...this.#tables.values()]
      .flatMap(({ perRow, stem }) => (perRow ? rowFilesIn(root, stem) : `${stem}.json`))
      .some((path) => !this.#onDisk.has(path) && existsSync(join(root, path)));
  }

  #follow(tables: readonly FileTable[]): void {
    const database = this.#database;
    const filesOf = (table: FileTable): TableFiles =>
      new TableFiles(database, table, this.#options.layout, this.#tables.get(table.name));
    this.#tables = new Map(tables.map((table) => [table.name, filesOf(table)]));
    this.#renderCounters = counterRenderer(database, tables);
    this.tracker.follow(tables, this.#manifest.structure);
  }

  #ownFiles(): [string, string | null][] {
    const { layout } = this.#options;
    const isEmpty = this.#manifest.structure.length === 0;
    return [
      [MANIFEST, isEmpty ? null : manifestText(this.#manifest, layout)],
      [COUNTERS, this.#renderCounters()],
    ];
  }

  #render({ rows, everything }: Touched): Rendering {
    const rendering: Rendering = new Map([[COUNTERS, this.#renderCounters()]]);
    for (const [name, rowids] of rows) {
      const files = this.#tables.get(name)!;
      for (const entry of everything ? files.renderAll() : files.renderRows(rowids)) {
        rendering.set(...entry);
      }
    }
    return rendering;
  }

  #restructure(): Rendering {
    const earlier = this.#tables;
    const today = this.#options.columnTypes?.();
    const tables = describeTables(this.#database, [
      ...(today ? [today] : []),
      this.#manifest.types,
    ]);
    this.#manifest = manifestOf(this.#database, tables);
    this.#follow(tables);
    const rendering: Rendering = new Map([...this.#rendered.keys()].map((path) => [path, null]));
    for (const [name, files] of this.#tables) {
      // A file that leaves out a column would take on its new default.
      const isAltered = signatureOf(files) !== signatureOf(earlier.get(name));
      for (const [path, text] of files.renderAll()) {
        rendering.set(path, text);
        if (isAltered && text !== null) this.#rendered.delete(path);
      }
    }
    return new Map([...rendering, ...this.#ownFiles()]);
  }

  #changesFor(rendering: Rendering): FileChange[] {
    const changes: FileChange[] = [];
    for (const [path, text] of rendering) {
      const hash = text === null ? undefined : hashOf(text);
      if (hash === this.#rendered.get(path)) continue;
      if (hash === undefined) this.#rendered.delete(path);
      else this.#rendered.set(path, hash);
      const before = this.#onDisk.get(path);
      const isUnread = text === NO_ROWS && !before && existsSync(join(this.#options.root, path));
      if (hash !== before && !isUnread) changes.push({ path, text, before });
    }
    return changes;
  }
}

function signatureOf(files: TableFiles | undefined): string | undefined {
  return files && [files.table.sql, ...files.table.columns.map(({ type }) => type)].join();
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds somebody's files, or is in use. The commit stands either way.
  }
}
