import { join } from "node:path";
import type { GeneratedFile } from "../../compile.js";
import { decodeText, withUnixLineEnds } from "../../project/decode.js";
import { isPassedOver } from "../../project/discover.js";
import { isGenerated, mayBeGenerated } from "../../project/generated-header.js";
import { nodeHost } from "../../project/node-host.js";
import { Failure } from "../failure.js";
import { bulleted, displayPath } from "../terminal.js";

/** What it takes to bring the output folder up to date. */
export interface OutputChanges {
  readonly write: readonly GeneratedFile[];
  readonly remove: readonly string[];
}

/** The generated files that are in `folder` now, by their path from it. */
export function readOutput(folder: string): Map<string, string> {
  const files = new Map<string, string>();
  function visit(prefix: string): void {
    for (const { name, kind } of nodeHost.readFolder(join(folder, prefix)) ?? []) {
      const path = prefix + name;
      if (kind === "folder" && !isPassedOver(name)) visit(`${path}/`);
      if (kind !== "file" || !mayBeGenerated(name)) continue;
      const text = readText(join(folder, path));
      if (text !== undefined && isGenerated(path, text)) files.set(path, text);
    }
  }
  visit("");
  return files;
}

export function compareOutput(
  folder: string,
  files: readonly GeneratedFile[],
  existing: ReadonlyMap<string, string>,
): OutputChanges {
  const wanted = new Set(files.map((file) => file.path));
  // git may have checked the files out with other line ends.
  const write = files.filter(({ path, text }) => {
    const present = existing.get(path);
    if (present === text) return false;
    return present === undefined || withUnixLineEnds(present) !== withUnixLineEnds(text);
  });
  const foreign = write.filter(({ path }) => !existing.has(path) && isTaken(folder, path));
  if (foreign.length > 0) {
    throw new Failure(
      "These are in the way of generated files, and dsmc did not write them:\n" +
        `${bulleted(foreign.map(({ path }) => displayPath(join(folder, path))))}\n` +
        "Move them, or choose another `output` in the `database` block. Nothing was written.",
    );
  }
  return { write, remove: [...existing.keys()].filter((path) => !wanted.has(path)).sort() };
}

function isTaken(folder: string, path: string): boolean {
  const text = readText(join(folder, path));
  if (text === undefined) return nodeHost.readFolder(join(folder, path)) !== undefined;
  return !isGenerated(path, text);
}

function readText(path: string): string | undefined {
  const content = nodeHost.readFile(path);
  return content === undefined ? undefined : decodeText(content).text;
}
