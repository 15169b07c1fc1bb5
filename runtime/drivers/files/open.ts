import { existsSync, mkdirSync, realpathSync } from "node:fs";
import type { Driver } from "../../contracts/driver.js";
import { DEFAULT_LOCK_TIMEOUT, type OpenOptions } from "../../contracts/options.js";
import { platform } from "../../contracts/platform.js";
import { ConnectionError, DataError, messageOf } from "../../errors.js";
import { pathOfUrl } from "../shared/url-path.js";
import { openHandle } from "../sqlite/functions.js";
import { FileDriver } from "./driver.js";
import { Folder } from "./folder.js";
import type { Layout } from "./names.js";
import { whyNotLockable } from "./share.js";

export async function openFolder(
  layout: Layout,
  url: string,
  options: OpenOptions,
): Promise<Driver> {
  const path = pathOfUrl(url, `${layout}:data`, options.baseDirectory);
  const { readOnly = false, foreignKeys = true, columnTypes } = options;
  const database = openHandle(await platform.loadSqlite(), ":memory:");
  let driver: FileDriver | undefined;
  try {
    if (!readOnly) mkdirSync(path, { recursive: true });
    else if (!existsSync(path)) throw new Error("there is no such file or folder.");
    const root = realpathSync.native(path);
    const durable = options.synchronous !== "off";
    // As a SQLite file that cannot be written does, such a folder still opens for reading.
    const denial = readOnly ? undefined : whyNotLockable(root);
    const folder = new Folder(database, {
      root,
      layout,
      readOnly: readOnly || denial !== undefined,
      denial,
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
