import { readdirSync, readFileSync, statSync, type Dirent } from "node:fs";
import { join } from "node:path";
import type { FolderEntry, ProjectHost } from "./host.js";

const ABSENT = ["ENOENT", "ENOTDIR", "EISDIR"];
// The search for a project passes folders of other users and programs.
const UNLISTABLE = [...ABSENT, "EACCES", "EPERM"];

export const nodeHost: ProjectHost = {
  readFile: (path) => unless(ABSENT, () => readFileSync(path)),
  readFolder: (path) =>
    unless(UNLISTABLE, () => readdirSync(path, { withFileTypes: true }))?.flatMap((entry) =>
      toEntries(path, entry),
    ),
};

/** A link to a file counts as the file. A link to a folder is not followed, as it may loop. */
function toEntries(folder: string, entry: Dirent): FolderEntry[] {
  if (entry.isDirectory()) return [{ name: entry.name, kind: "folder" }];
  const target = entry.isSymbolicLink()
    ? unless([...UNLISTABLE, "ELOOP"], () => statSync(join(folder, entry.name)))
    : entry;
  return target?.isFile() ? [{ name: entry.name, kind: "file" }] : [];
}

function unless<T>(codes: readonly string[], read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (codes.includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}
