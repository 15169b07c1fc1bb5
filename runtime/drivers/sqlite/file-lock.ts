import { createHash, randomUUID } from "node:crypto";
import { statSync } from "node:fs";
import { createServer } from "node:net";
import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import { openSqlite } from "../../platform/node/sqlite/index.js";
import { isBusy } from "./failures.js";

export type Release = () => void;

/** The whole of a socket's address, since versions of Node pad a shorter one differently. */
const ADDRESS_LENGTH = 107;

/**
 * Tries to take a lock that the system releases when its process dies. `folder` is what it guards.
 *
 * The lock is a transaction on an empty database at `path`, which every process sees that can see
 * the file. But POSIX drops it when this process closes any descriptor of that file, as copying the
 * folder does. So on Linux it is doubled by a socket's name, which no file leads to.
 */
export function tryFileLock(path: string, folder: string): Release | undefined {
  const { dev, ino } = statSync(folder, { bigint: true });
  const releaseName = tryName(`${dev}:${ino}:${path}`);
  if (!releaseName) return undefined;
  let database: SqliteHandle | undefined;
  const release = (): void => {
    database?.close();
    releaseName();
  };
  try {
    database = openSqlite(path);
    database.pragma("journal_mode = memory");
    database.exec("begin exclusive");
    return release;
  } catch (error) {
    release();
    if (isBusy(error)) return undefined;
    throw error;
  }
}

function tryName(name: string): Release | undefined {
  if (process.platform !== "linux") return () => {};
  const release = bind(name);
  if (release) return release;
  // Node gives its reason only later. Where no name can be had, the file's lock stands alone.
  const releaseOther = bind(randomUUID());
  releaseOther?.();
  return releaseOther ? undefined : () => {};
}

/** https://man7.org/linux/man-pages/man7/unix.7.html, on abstract sockets. It accepts nothing. */
function bind(name: string): Release | undefined {
  const digest = createHash("sha256").update(name).digest("hex");
  const server = createServer((socket) => socket.destroy()).on("error", () => {});
  const release = (): void => void server.close();
  try {
    server.listen({ path: `\0dsmc-lock-${digest}`.padEnd(ADDRESS_LENGTH, "."), exclusive: true });
    if (server.unref().listening) return release;
  } catch {
    // A sandbox may forbid sockets.
  }
  release();
  return undefined;
}
