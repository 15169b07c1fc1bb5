import * as fs from "node:fs";
import { errorCodeOf } from "../sqlite/failures.js";
import { hashOf } from "./names.js";

export function unlessMissing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(errorCodeOf(error))) return undefined;
    throw error;
  }
}

export function hashOfFile(path: string): string | undefined {
  return fs.existsSync(path) ? unlessMissing(() => hashOf(fs.readFileSync(path))) : undefined;
}

export function namesIn(folder: string): string[] {
  return unlessMissing(() => fs.readdirSync(folder)) ?? [];
}

/** Makes the names in a folder last through a power cut. Windows cannot open a folder for that. */
export function syncFolder(folder: string): void {
  if (process.platform === "win32") return;
  const descriptor = fs.openSync(folder, "r");
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}
