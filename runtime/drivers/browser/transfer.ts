import { HISTORY_TABLE } from "../../contracts/own-tables.js";
import { ConnectionError, messageOf } from "../../errors.js";
import { imageOpener } from "../../platform/web/sqlite/image-vfs.js";
import { Image } from "../../platform/web/sqlite/image.js";
import { nameOf, onTrial } from "./open.js";
import { Storage } from "./storage.js";

// Places in a file's header: https://sqlite.org/fileformat2.html#the_database_header
const FILE_VERSIONS = 18;
const CHANGE_COUNTER = 24;
const SCHEMA_COOKIE = 40;
const VALID_FOR = 92;
const HEADER_BYTES = 100;

/** All that is committed to `sqlite:NAME`, as an ordinary SQLite file. */
export async function exportDatabase(url: string): Promise<Uint8Array<ArrayBuffer>> {
  const storage = new Storage(nameOf(url), { readOnly: true });
  try {
    await storage.enter(false);
    return storage.image.bytes();
  } finally {
    await storage.close();
  }
}

/**
 * Replaces `sqlite:NAME` with a SQLite file, as one commit that open connections see. `open` is
 * first given the URL of a copy in memory: what it migrates is kept, and if it fails, nothing changes.
 *
 * @example
 * await importDatabase("sqlite:save", bytes, (url) => connect(url, { migrate: true }));
 */
export async function importDatabase(
  url: string,
  file: Uint8Array | ArrayBuffer,
  open: (url: string) => Promise<{ close(): Promise<void> }>,
): Promise<void> {
  const name = nameOf(url);
  if (!(file instanceof Uint8Array || file instanceof ArrayBuffer) || typeof open !== "function") {
    throw new ConnectionError("importDatabase takes a URL, the file's bytes, and what connects.");
  }
  const trial = new Image();
  trial.replace(new Uint8Array(file as Uint8Array));
  const problem = await problemOf(trial);
  if (problem) throw new ConnectionError(`Nothing was imported into ${name}: ${problem}`);

  const trialUrl = `sqlite:import-${crypto.randomUUID()}`;
  onTrial.set(trialUrl, trial);
  try {
    await (await open(trialUrl)).close();
  } finally {
    onTrial.delete(trialUrl);
  }

  const storage = new Storage(name, {});
  try {
    await storage.enter(true);
    storage.image.replace(asSuccessor(trial.bytes(), storage.image));
    await storage.save();
  } finally {
    await storage.close();
  }
}

async function problemOf(image: Image): Promise<string | undefined> {
  if (image.size === 0 || image.size % 512 !== 0) return "the file is not a whole SQLite database.";
  // A file from Node is marked for a write-ahead log, which closing it has emptied.
  image.write(Uint8Array.of(1, 1), FILE_VERSIONS);
  const open = await imageOpener(image);
  let database;
  try {
    database = open("", true);
    const verdict = database.pragma("integrity_check(1)", { simple: true });
    if (verdict !== "ok") return `the file is damaged: ${String(verdict)}`;
    const history = database
      .prepare("select 1 from sqlite_schema where name = ?")
      .get(HISTORY_TABLE);
    return history ? undefined : "the file has no history of migrations, so it is not a save.";
  } catch (error) {
    return `${messageOf(error)}.`;
  } finally {
    database?.close();
  }
}

/** Open connections notice a commit, and new tables, only by these counters. */
function asSuccessor(bytes: Uint8Array, earlier: Image): Uint8Array {
  const header = new Uint8Array(HEADER_BYTES);
  earlier.read(header, 0);
  const next = (place: number): number => new DataView(header.buffer).getUint32(place) + 1;
  const view = new DataView(bytes.buffer);
  view.setUint32(CHANGE_COUNTER, next(CHANGE_COUNTER));
  view.setUint32(VALID_FOR, next(CHANGE_COUNTER));
  view.setUint32(SCHEMA_COOKIE, next(SCHEMA_COOKIE));
  return bytes;
}
