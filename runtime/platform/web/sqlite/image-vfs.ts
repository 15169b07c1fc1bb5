// A file system for SQLite whose files are images. https://sqlite.org/c3ref/io_methods.html
import type { OpenSqlite } from "../../../contracts/sqlite-handle.js";
import type { Engine } from "./engine.js";
import { WasmHandle } from "./handle.js";
import type { Image } from "./image.js";
import { loadEngine } from "./library.js";

const NAME = "dsmc";
const OK = 0;
const NO_MEMORY = 7;
const READ_ONLY = 8;
const NOT_FOUND = 12;
const CANNOT_OPEN = 14;
const SHORT_READ = 522;
const SHARED_LOCK = 1;

let isInstalled = false;
/** Only for the moment of opening, so that SQL cannot reach a file by its name. */
let opening: Image | undefined;

/** Returns what opens `image`. It must not be changed from outside during a transaction. */
export async function imageOpener(image: Image): Promise<OpenSqlite> {
  const engine = await loadEngine();
  if (!isInstalled) install(engine);
  isInstalled = true;
  return (_, readonly) => {
    opening = image;
    try {
      const database = new WasmHandle(engine, `file:image?vfs=${NAME}`, readonly);
      // No other file is ever made, and no lock is kept between transactions.
      database.exec("pragma journal_mode = memory; pragma temp_store = memory");
      return database;
    } finally {
      opening = undefined;
    }
  };
}

function install(engine: Engine): void {
  const { capi, wasm, vfs } = engine.library;
  const files = new Map<number, Image>();
  const memory = (pointer: number, length: number): Uint8Array =>
    engine.heap.subarray(pointer, pointer + length);
  const answerNo = (out: number): number => (wasm.pokePtr(out, 0), OK);

  const io = Object.assign(new capi.sqlite3_io_methods(), { $iVersion: 1 });
  const fileMethods = {
    xClose: (file: number) => (files.delete(file), OK),
    xRead: (file: number, target: number, length: number, offset: bigint) =>
      files.get(file)!.read(memory(target, length), Number(offset)) ? OK : SHORT_READ,
    xWrite(file: number, source: number, length: number, offset: bigint) {
      try {
        files.get(file)!.write(memory(source, length), Number(offset));
        return OK;
      } catch {
        return NO_MEMORY;
      }
    },
    xTruncate: (file: number, size: bigint) => ((files.get(file)!.size = Number(size)), OK),
    xFileSize: (file: number, out: number) => (wasm.poke64(out, BigInt(files.get(file)!.size)), OK),
    xLock(file: number, level: number) {
      const image = files.get(file)!;
      if (level <= SHARED_LOCK || image.isWritable) return OK;
      image.wasRefused = true;
      return READ_ONLY;
    },
    xUnlock: (_file: number, _level: number) => OK,
    xSync: (_file: number, _flags: number) => OK,
    xCheckReservedLock: (_file: number, out: number) => answerNo(out),
    xFileControl: (_file: number, _operation: number, _value: number) => NOT_FOUND,
    xSectorSize: (_file: number) => 4096,
    xDeviceCharacteristics: (_file: number) => 0,
  };

  const usual = new capi.sqlite3_vfs(capi.sqlite3_vfs_find(null));
  const system = Object.assign(new capi.sqlite3_vfs(), {
    $iVersion: 2,
    $szOsFile: 8,
    $mxPathname: 512,
    $xRandomness: usual.$xRandomness,
    $xSleep: usual.$xSleep,
    $xCurrentTime: usual.$xCurrentTime,
    $xCurrentTimeInt64: usual.$xCurrentTimeInt64,
  });
  const systemMethods = {
    xOpen(_system: number, _name: number, file: number, flags: number, outFlags: number) {
      wasm.pokePtr(file, opening ? io.pointer : 0);
      if (!opening) return CANNOT_OPEN;
      files.set(file, opening);
      if (outFlags) wasm.pokePtr(outFlags, flags);
      return OK;
    },
    xDelete: (_system: number, _name: number, _syncs: number) => OK,
    xAccess: (_system: number, _name: number, _flags: number, out: number) => answerNo(out),
    xFullPathname: (_system: number, name: number, room: number, out: number) =>
      wasm.cstrncpy(out, name, room) < room ? OK : CANNOT_OPEN,
  };
  vfs.installVfs({
    io: { struct: io, methods: fileMethods },
    vfs: { struct: system, methods: systemMethods, name: NAME },
  });
}
