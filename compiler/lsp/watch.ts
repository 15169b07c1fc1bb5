import { basename, relative, sep } from "node:path";
import { watch, type FSWatcher } from "chokidar";
import {
  DidChangeWatchedFilesNotification,
  WatchKind,
  type Connection,
} from "vscode-languageserver/node.js";
import { messageOf } from "../../runtime/for-compiler.js";
import { isPassedOver } from "../project/discover.js";
import { pathOf } from "./documents.js";

const PROJECT_FILE = /\.dsm$|\.(?:up|down)\.sql$|^snapshot\.json$/;
/** Chokidar can miss a write that comes just after another, or after its folder appeared. */
const SECOND_LOOK_MILLISECONDS = 300;

/** Takes the folders to watch from then on. */
type Watch = (folders: readonly string[]) => void;

/** Has the editor watch the disk. A folder that is moved or deleted is one event, for the folder. */
export function watchThroughClient(
  connection: Connection,
  onChange: (path: string) => void,
): Watch {
  let roots: readonly string[] = [];
  const isPassedOverIn = (root: string, path: string): boolean =>
    relative(root, path)
      .split(sep)
      .some((name) => name !== ".." && isPassedOver(name));
  connection.onDidChangeWatchedFiles(({ changes }) => {
    for (const path of changes.map(({ uri }) => pathOf(uri))) {
      if (roots.length === 0 || !roots.every((root) => isPassedOverIn(root, path))) onChange(path);
    }
  });
  const watching = connection.client.register(DidChangeWatchedFilesNotification.type, {
    watchers: [
      { globPattern: "**/{*.dsm,*.sql,snapshot.json}", kind: WatchKind.Change },
      { globPattern: "**/*", kind: WatchKind.Create | WatchKind.Delete },
    ],
  });
  watching.catch(warnOf(connection));
  return (folders) => void (roots = folders);
}

/** For an editor that does not watch. */
export function watchDisk(connection: Connection, onChange: (path: string) => void): Watch {
  let watcher: FSWatcher | undefined;
  return (folders) => {
    void watcher?.close();
    watcher = watch([...folders], {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      followSymlinks: false,
      ignored(path, stats) {
        if (stats?.isFile()) return !PROJECT_FILE.test(basename(path));
        return !folders.includes(path) && isPassedOver(basename(path));
      },
    })
      .on("all", (_event, path) => {
        onChange(path);
        setTimeout(onChange, SECOND_LOOK_MILLISECONDS, path);
      })
      // Something may have changed while the watcher was starting.
      .on("ready", () => folders.forEach(onChange))
      .on("error", warnOf(connection));
  };
}

function warnOf(connection: Connection): (error: unknown) => void {
  return (error) => connection.console.warn(`Files cannot be watched: ${messageOf(error)}`);
}
