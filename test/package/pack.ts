import { execSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { repositoryRoot, scratchFolder } from "../support/scratch.js";

export const manifest = JSON.parse(readFileSync(join(repositoryRoot, "package.json"), "utf8"));

/** Gives the path of `npm pack`'s file. It packs a copy, since `prepare` would build dist/ again. */
export function pack() {
  const source = scratchFolder({ "package.json": JSON.stringify({ ...manifest, scripts: {} }) });
  for (const name of [...manifest.files, "README.md", "LICENSE"]) {
    cpSync(join(repositoryRoot, name), join(source, name), { recursive: true });
  }
  return join(source, execSync("npm pack --silent", { cwd: source, encoding: "utf8" }).trim());
}
