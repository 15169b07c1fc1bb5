// A bundle that takes in other people's code carries their licences.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Metafile } from "esbuild";

export const root = fileURLToPath(new URL("../..", import.meta.url));

export const NOTICES = "THIRD-PARTY-NOTICES.txt";

/** `metafile` is that of a build whose working folder is the repository's. */
export function writeNotices(folder: string, metafile: Metafile): void {
  const packages = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  writeFileSync(join(folder, NOTICES), [...new Set(packages)].sort().map(noticeOf).join("\n"));
}

function noticeOf(path: string): string {
  const name = path.split("node_modules/").at(-1);
  const files = readdirSync(join(root, path)).filter((each) => /^(licen[cs]e|notice)/i.test(each));
  if (files.length === 0) throw new Error(`${name} has no licence file.`);
  const texts = files.sort().map((file) => readFileSync(join(root, path, file), "utf8"));
  return `${name}\n\n${texts.join("\n")}`;
}
