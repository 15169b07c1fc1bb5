import { accessSync, constants, mkdirSync, renameSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { withStagedFiles } from "../staging.js";
import type { OutputChanges } from "./compare-output.js";

/** Whatever can fail for want of space or permission does so before the first file is replaced. */
export function writeOutput(folder: string, { write, remove }: OutputChanges): void {
  const paths = [...write.map((file) => file.path), ...remove];
  if (paths.length === 0) return;
  const folders = new Set(paths.map((path) => dirname(join(folder, path))));
  for (const parent of folders) {
    mkdirSync(parent, { recursive: true });
    accessSync(parent, constants.W_OK);
  }
  withStagedFiles(folder, write, (staging) => {
    // First, since a stale name may differ from a new one only in case.
    for (const path of remove) rmSync(join(folder, path), { force: true });
    for (const { path } of write) renameSync(join(staging, path), join(folder, path));
  });
  for (const path of remove) removeEmptyFolders(folder, dirname(path));
}

function removeEmptyFolders(root: string, path: string): void {
  try {
    for (let folder = path; folder !== "."; folder = dirname(folder)) rmdirSync(join(root, folder));
  } catch {
    // It is not empty.
  }
}
