import type { Driver } from "../../contracts/driver.js";
import { DEFAULT_LOCK_TIMEOUT, type DriverOptions } from "../../contracts/options.js";
import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import { ConnectionError, DataError, messageOf } from "../../errors.js";
import { imageOpener } from "../../platform/web/sqlite/image-vfs.js";
import type { Image } from "../../platform/web/sqlite/image.js";
import { diskPartsOf } from "../../util/urls.js";
import { SqliteDriver } from "../sqlite/driver.js";
import { openHandle } from "../sqlite/functions.js";
import { chooseForeignKeys } from "../sqlite/memory.js";
import { StoredDriver } from "./driver.js";
import { Storage } from "./storage.js";

/** By URL: files that are being imported, and are stored only if the program can open them. */
export const onTrial = /* @__PURE__ */ new Map<string, Image>();

export function nameOf(url: string): string {
  const { scheme, path = "" } = diskPartsOf(url) ?? {};
  const name = path.replace(/^(\.\/)+/, "");
  if (scheme === "sqlite" && !/^$|\?|^\s|\s$|^file:/.test(name)) return name;
  throw new ConnectionError("A browser stores a database by a plain name, as in sqlite:save.");
}

export async function openStored(url: string, options: DriverOptions): Promise<Driver> {
  const lockTimeout = options.lockTimeout ?? DEFAULT_LOCK_TIMEOUT;
  const trial = onTrial.get(url);
  if (trial) return new SqliteDriver({ database: await openImage(trial, options), lockTimeout });
  const storage = new Storage(nameOf(url), options);
  const [opened, entered] = await Promise.allSettled([
    openImage(storage.image, options),
    storage.enter(false),
  ]);
  try {
    if (opened.status === "rejected") throw opened.reason;
    if (entered.status === "rejected") throw entered.reason;
    const database = opened.value;
    readStructure(database);
    storage.forget = () => {
      const { size } = storage.image;
      storage.image.size = 0;
      readStructure(database);
      storage.image.size = size;
    };
    return new StoredDriver(database, storage, lockTimeout);
  } catch (cause) {
    if (opened.status === "fulfilled") opened.value.close();
    await storage.close();
    if (cause instanceof DataError) throw cause;
    throw new ConnectionError(`Cannot open ${storage.name}: ${messageOf(cause)}`, { cause });
  }
}

async function openImage(image: Image, options: DriverOptions): Promise<SqliteHandle> {
  const database = openHandle(await imageOpener(image), "", options.readOnly);
  chooseForeignKeys(database, options);
  database.pragma(`synchronous = ${options.synchronous ?? "full"}`);
  return database;
}

function readStructure(database: SqliteHandle): void {
  database.exec("select 1 from sqlite_schema limit 1");
}
