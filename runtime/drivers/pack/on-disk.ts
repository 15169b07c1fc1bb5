import { statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import type { Driver } from "../../contracts/driver.js";
import type { DriverOptions } from "../../contracts/options.js";
import { packAddressOf } from "../../util/urls.js";
import { pathOfUrl } from "../shared/url-path.js";
import { PACK_EXTENSION } from "./format.js";
import { fetchPack, openPack } from "./open.js";

/** Opens what an `assets:` URL names, unless that is a folder. */
export function openIfPack(url: string, options: DriverOptions): Promise<Driver> | undefined {
  const address = packAddressOf(url);
  if (address !== undefined) {
    if (!/^file:/i.test(address)) return fetchPack(address, options);
    return openPack(address, async () => read(fileURLToPath(address)), options);
  }
  const path = pathOfUrl(url, "assets:data", options.baseDirectory);
  return isPack(path) ? openPack(path, () => read(path), options) : undefined;
}

/** A missing pack must not become a new, empty folder. */
function isPack(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return path.endsWith(PACK_EXTENSION);
  }
}

function read(path: string): Promise<Uint8Array> {
  return readFile(path).catch((error: NodeJS.ErrnoException) => {
    throw error.code === "ENOENT" ? new Error("there is no such file.") : error;
  });
}
