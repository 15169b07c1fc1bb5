import { execFileSync } from "node:child_process";
import { createWorkspace } from "../workspace.js";
import { bundle, compileSchema } from "./build.js";

/** What the file backends cost, by the number of rows, as a Markdown table. */
export function measureFiles(): string {
  const folder = createWorkspace("files");
  compileSchema(folder);
  const program = bundle(folder, "files-worker", "files");
  return execFileSync(process.execPath, [program], { cwd: folder, encoding: "utf8" }).trim();
}
