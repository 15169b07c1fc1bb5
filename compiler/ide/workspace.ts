import { isAbsolute, resolve } from "node:path";
import { parse, type ParsedFile } from "../../grammar/index.js";
import { check } from "../check/index.js";
import { hasErrors, type Diagnostic } from "../diagnostics/index.js";
import { dialects } from "../dialects/index.js";
import { reviewProject } from "../migration-planner/index.js";
import { projectOf, projectsBelow, type Project } from "../project/discover.js";
import type { ProjectHost } from "../project/host.js";
import { contains } from "../project/paths.js";
import { readProjectMigrations, type ProjectMigrations } from "../project/recorded.js";
import { readSource } from "../project/sources.js";
import type { Schema } from "../schema/index.js";
import { storeNames } from "../schema/stores.js";
import type { Analysis, Cursor } from "./analysis.js";
import { CachedHost } from "./cached-host.js";
import { draftOf, type Draft } from "./draft.js";

interface ReadFile {
  readonly content: Uint8Array | string;
  readonly parsed: ParsedFile;
  readonly diagnostic?: Diagnostic | undefined;
}

interface Entry {
  readonly project: Project;
  analysis?: Analysis;
  migrations?: { folder: string; stores: string; recorded: ProjectMigrations } | undefined;
  files: readonly ReadFile[];
}

/** A smaller project is checked whole in a few milliseconds. */
const FEWEST_SYMBOLS_FOR_DRAFTS = 300;
const NO_MIGRATIONS: ProjectMigrations = {
  migrations: [],
  byStore: new Map(),
  diagnostics: [],
  sources: [],
};

/**
 * The projects that an editor has open. Nothing is worked out until it is asked for, and then only
 * the files that changed are parsed again. A path that is not absolute names a buffer with no file.
 */
export class Workspace {
  readonly #host: CachedHost;
  readonly #files = new Map<string, ReadFile>();
  #folders: readonly string[] = [];
  #entries: Entry[] = [];
  #layoutIsStale = true;
  /** The buffers that changed since the last whole check. */
  readonly #edited = new Set<string>();
  #draft: Draft | undefined;

  constructor(disk: ProjectHost) {
    this.#host = new CachedHost(disk);
  }

  setFolders(folders: readonly string[]): void {
    this.#folders = folders;
    this.#layoutIsStale = true;
  }

  setBuffer(path: string, text: string): void {
    const isOpen = this.#host.buffers.has(path);
    // Nobody reports changes outside the folders, so opening a file there reads them afresh.
    const isWatched = this.#folders.some((folder) => contains(folder, path));
    if (!isOpen && !isWatched && isAbsolute(path)) this.changedOnDisk(resolve(path, "/"));
    this.#host.buffers.set(path, text);
    if (isOpen) this.#edited.add(path);
    else this.#layoutIsStale = true;
    this.#draft = undefined;
  }

  closeBuffer(path: string): void {
    this.#host.buffers.delete(path);
    this.changedOnDisk(path);
  }

  /** For a file or a folder that was created, changed or deleted. */
  changedOnDisk(path: string): void {
    this.#host.forget(path);
    this.#layoutIsStale = true;
    for (const entry of this.#entries) {
      const folder = entry.migrations?.folder;
      if (folder && (contains(folder, path) || contains(path, folder))) {
        entry.migrations = undefined;
        delete entry.analysis;
      }
    }
  }

  /** A project that has not changed gives the same object as before. */
  analyses(): Analysis[] {
    return this.#layout().map((entry) => this.#analyse(entry));
  }

  cursor(path: string, offset = 0): Cursor | undefined {
    const entry = this.#layout().find(({ project }) => project.files.includes(path));
    const analysis = entry && this.#analyse(entry);
    const file = analysis?.trees.get(path);
    return analysis && file && { analysis, file, offset };
  }

  /** Like `analyses`, but where one file of a large project is being typed in, with its draft. */
  quickAnalyses(): { analyses: Analysis[]; isDraft: boolean } {
    const draft = this.#currentDraft();
    if (!draft) return { analyses: this.analyses(), isDraft: false };
    const analyses = this.#entries.map((entry) =>
      entry.project === draft.project ? draft : this.#analyse(entry),
    );
    return { analyses, isDraft: true };
  }

  /** A cursor that is good for completion and signature help only. */
  quickCursor(path: string, offset: number): Cursor | undefined {
    const draft = this.#edited.has(path) ? this.#currentDraft() : undefined;
    if (!draft || offset < draft.region.start || offset > draft.region.end)
      return this.cursor(path, offset);
    return { analysis: draft, file: draft.trees.get(path)!, offset };
  }

  #currentDraft(): Draft | undefined {
    const [path, another] = this.#edited;
    if (path === undefined || another !== undefined || this.#layoutIsStale) return undefined;
    const base = this.#entries.find(({ project }) => project.files.includes(path))?.analysis;
    if (!base?.trees.has(path) || base.symbols.all.length < FEWEST_SYMBOLS_FOR_DRAFTS)
      return undefined;
    return (this.#draft ??= draftOf(base, { path, text: this.#host.buffers.get(path)! }));
  }

  #layout(): Entry[] {
    for (const path of this.#edited) {
      // Only a `database` block decides which files belong together.
      const before = this.#files.get(path);
      if (hasDatabase(before) !== hasDatabase(this.#read(path))) this.#layoutIsStale = true;
    }
    this.#edited.clear();
    if (!this.#layoutIsStale) return this.#entries;
    const earlier = new Map(this.#entries.map((entry) => [keyOf(entry.project), entry]));
    this.#entries = this.#findProjects().map(
      (project) => earlier.get(keyOf(project)) ?? { project, files: [] },
    );
    const inUse = new Set(this.#entries.flatMap(({ project }) => project.files));
    for (const path of this.#files.keys()) if (!inUse.has(path)) this.#files.delete(path);
    this.#layoutIsStale = false;
    return this.#entries;
  }

  #findProjects(): Project[] {
    const inFolders = this.#folders.flatMap((folder) => projectsBelow(this.#host, folder));
    const projects: Project[] = [];
    const taken = new Set<string>();
    // Each file is asked for its project, whose root may lie above the open folder.
    for (const path of [...inFolders.flatMap(({ files }) => files), ...this.#host.buffers.keys()]) {
      if (taken.has(path)) continue;
      const project = isAbsolute(path) ? projectOf(this.#host, path) : { root: "", files: [path] };
      projects.push(project);
      for (const file of project.files) taken.add(file);
    }
    return projects;
  }

  #read(path: string): ReadFile | undefined {
    const content = this.#host.readFile(path);
    const known = this.#files.get(path);
    if (content === undefined) return undefined;
    if (known?.content === content) return known;
    const { source, diagnostic } = readSource(this.#host, path)!;
    const file = { content, parsed: parse(source), diagnostic };
    this.#files.set(path, file);
    return file;
  }

  #analyse(entry: Entry): Analysis {
    const files = entry.project.files.flatMap((path) => this.#read(path) ?? []);
    const isSame =
      files.length === entry.files.length && files.every((file, i) => file === entry.files[i]);
    if (entry.analysis && isSame) return entry.analysis;

    const checked = check(
      files.map(({ parsed }) => parsed),
      dialects,
    );
    const undecoded = files.flatMap(({ diagnostic }) => diagnostic ?? []);
    const recorded = this.#recorded(entry, checked.schema);
    // As in `dsmc check`, each stage is heard only when those before it are sound.
    let diagnostics = undecoded.length > 0 ? undecoded : checked.diagnostics;
    if (!hasErrors(diagnostics)) diagnostics = [...diagnostics, ...recorded.diagnostics];
    const review = hasErrors(diagnostics)
      ? undefined
      : reviewProject(checked.schema, recorded.migrations, recorded.byStore, dialects);
    entry.files = files;
    return (entry.analysis = {
      ...checked,
      project: entry.project,
      diagnostics: [...diagnostics, ...(review?.diagnostics ?? [])],
      sources: [...files.map(({ parsed }) => parsed.source), ...recorded.sources],
      histories: [recorded.migrations, ...recorded.byStore.values()],
      review,
    });
  }

  #recorded(entry: Entry, schema: Schema): ProjectMigrations {
    if (entry.project.root === "") return NO_MIGRATIONS;
    const folder = resolve(entry.project.root, schema.settings.migrations);
    const names = storeNames(schema);
    const stores = names.join();
    if (entry.migrations?.folder !== folder || entry.migrations.stores !== stores) {
      const recorded = readProjectMigrations(this.#host, folder, names);
      entry.migrations = { folder, stores, recorded };
    }
    return entry.migrations.recorded;
  }
}

function keyOf({ root, files }: Project): string {
  return [root, ...files].join("\0");
}

function hasDatabase(file: ReadFile | undefined): boolean | undefined {
  return file?.parsed.tree.declarations.some(({ kind }) => kind === "database");
}
