import { existsSync, mkdirSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import { ConnectionError, DataError, messageOf } from "../../errors.js";
import type { Driver } from "../driver.js";
import { DEFAULT_LOCK_TIMEOUT, type OpenOptions } from "../options.js";
import { openHandle } from "../sqlite/handle.js";
import { FileDriver } from "./driver.js";
import { Folder } from "./folder.js";
import type { Layout } from "./names.js";

export async function openFolder(
  layout: Layout,
  url: string,
  options: OpenOptions,
): Promise<Driver> {
  const written = url.slice(layout.length + 1).replace(/^\/\/(\/(?=[a-z]:))?/i, "");
  if (written === "") throw new ConnectionError(`The URL names no folder. Write ${layout}:data.`);
  const path = resolve(options.baseDirectory ?? "", written);
  const { readOnly = false, foreignKeys = true, columnTypes } = options;
  const database = openHandle(":memory:");
  let driver: FileDriver | undefined;
  try {
    if (!readOnly) mkdirSync(path, { recursive: true });
    else if (!existsSync(path)) throw new Error("there is no such file or folder.");
    const root = realpathSync.native(path);
    const durable = options.synchronous !== "off";
    const folder = new Folder(database, {
      root,
      layout,
      readOnly,
      foreignKeys,
      durable,
      columnTypes,
    });
    driver = new FileDriver(folder, options.lockTimeout ?? DEFAULT_LOCK_TIMEOUT);
    await driver.refresh();
    return driver;
  } catch (cause) {
    await driver?.close();
    database.close();
    if (cause instanceof DataError) throw cause;
    throw new ConnectionError(`Cannot open the folder ${path}: ${messageOf(cause)}`, { cause });
  }
}
