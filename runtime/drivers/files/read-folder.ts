import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { HISTORY_TABLE } from "../../contracts/own-tables.js";
import { ConnectionError, TimeoutError } from "../../errors.js";
import { namesIn, unlessMissing } from "./disk.js";
import type { Journal } from "./journal.js";
import { EMPTY_MANIFEST, readManifest, type Manifest } from "./manifest.js";
import { COUNTERS, isDataFile, MANIFEST, tableStem, type Layout } from "./names.js";
import { SourceFile } from "./source-file.js";

const MOST_PASSES = 200;

export interface FolderContent {
  readonly manifest: Manifest;
  /** By path. */
  readonly files: ReadonlyMap<string, Uint8Array>;
}

interface Source {
  read(path: string): Uint8Array | undefined;
  list(folder: string): string[];
}

export function rowFilesIn(root: string, folder: string): string[] {
  return namesIn(join(root, folder))
    .filter(isDataFile)
    .map((name) => posix.join(folder, name));
}

/** For the process that holds the lock. It first finishes a commit that a kill cut short. */
export function readFolder(root: string, layout: Layout, journal: Journal): FolderContent {
  const read: Source["read"] = (path) => unlessMissing(() => readFileSync(join(root, path)));
  // What a later format has left in the work folder is not for this version to finish or discard.
  const described = read(MANIFEST);
  if (described) readManifest(new SourceFile(join(root, MANIFEST), described), layout);
  journal.recover();
  const content = collect(root, layout, { read, list: (folder) => rowFilesIn(root, folder) });
  if (content.files.size === 0 && existsSync(join(root, `${tableStem(HISTORY_TABLE)}.json`))) {
    throw new ConnectionError(`${join(root, MANIFEST)} is missing. Restore the file.`);
  }
  return content;
}

/**
 * For a reader, beside which another process may be committing. It looks through an unfinished
 * commit, and goes on until two passes in a row find the same files: so they were at one moment.
 */
export function readBesideWriter(root: string, layout: Layout, journal: Journal): FolderContent {
  let earlier = new Map<string, { stamp: string; bytes: Uint8Array | undefined }>();
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const seen: typeof earlier = new Map();
    const pending = new Map(journal.unfinished()?.map(({ path, staged }) => [path, staged]));
    const readAt = (path: string, location: string): Uint8Array | undefined => {
      const { ino, size, mtimeNs } = statSync(location, { bigint: true });
      const stamp = `${ino} ${size} ${mtimeNs}`;
      const known = earlier.get(path);
      const found = known?.stamp === stamp ? known : { stamp, bytes: readFileSync(location) };
      seen.set(path, found);
      return found.bytes;
    };
    const content = collect(root, layout, {
      read(path) {
        const staged = pending.get(path);
        if (pending.has(path) && !staged) return undefined;
        const bytes = staged
          ? unlessMissing(() => readAt(path, journal.stagedPath(staged)))
          : undefined;
        return bytes ?? unlessMissing(() => readAt(path, join(root, path)));
      },
      list: (folder) => [
        ...rowFilesIn(root, folder),
        ...[...pending.keys()].filter((path) => dirname(path) === folder),
      ],
    });
    const isSteady =
      seen.size === earlier.size && [...seen].every(([path, file]) => earlier.get(path) === file);
    if (pass > 0 && isSteady) return content;
    earlier = seen;
  }
  throw new TimeoutError(`Another process writes to ${root} faster than it can be read.`);
}

function collect(root: string, layout: Layout, source: Source): FolderContent {
  const files = new Map<string, Uint8Array>();
  const add = (path: string): Uint8Array | undefined => {
    const bytes = source.read(path);
    if (bytes) files.set(path, bytes);
    return bytes;
  };
  const described = add(MANIFEST);
  if (!described) return { manifest: EMPTY_MANIFEST, files };
  const manifest = readManifest(new SourceFile(join(root, MANIFEST), described), layout);
  add(COUNTERS);
  for (const stem of [...manifest.types.keys()].map(tableStem)) {
    add(`${stem}.json`);
    if (layout === "assets") source.list(stem).forEach(add);
  }
  return { manifest, files };
}
