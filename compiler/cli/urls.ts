import path, { type PlatformPath } from "node:path";
import { diskPartsOf } from "../../runtime/for-compiler.js";

export { isInMemory } from "../../runtime/for-compiler.js";

export function isOnDisk(url: string): boolean {
  return Boolean(diskPartsOf(url)?.path);
}

/** The URL that means from anywhere what `url` means from `folder`. */
export function anchoredUrl(url: string, folder: string, paths: PlatformPath = path): string {
  const parts = diskPartsOf(url);
  return parts?.path ? `${parts.scheme}:${paths.resolve(folder, parts.path)}` : url;
}
