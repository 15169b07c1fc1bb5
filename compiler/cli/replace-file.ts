import {
  accessSync,
  chmodSync,
  constants,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { writeFile } from "node:fs/promises";
import { blaming } from "./report-error.js";

/**
 * The earlier file stays until the new one is whole, so that a full disk or a kill cannot leave half
 * of one. A device or a pipe is written to as it is.
 */
export async function replaceFile(
  file: string,
  text: string | Uint8Array | AsyncIterable<string>,
): Promise<void> {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) return writeFile(file, text);
  // A rename would get past a read-only file, and would replace a link and not its target.
  if (stats) accessSync(file, constants.W_OK);
  const path = stats ? realpathSync(file) : file;
  const partial = `${path}.${process.pid}.partial`;
  // Ctrl-C ends the process without unwinding.
  const remove = (): void => rmSync(partial, { force: true });
  process.once("exit", remove);
  try {
    await writeFile(partial, text, { mode: stats?.mode, flush: true });
    if (stats) chmodSync(partial, stats.mode);
    renameSync(partial, path);
  } catch (error) {
    throw blaming(file, error);
  } finally {
    process.off("exit", remove);
    remove();
  }
}
