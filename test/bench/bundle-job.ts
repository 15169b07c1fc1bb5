import { join } from "node:path";
import { buildSync } from "esbuild";
import { repositoryRoot } from "../support/scratch.js";

/** A program of its own for a generated project, so that tsx is no part of a figure. */
export function bundleJob(name, { folder, output }) {
  buildSync({
    entryPoints: { job: join(repositoryRoot, "test/bench", name) },
    alias: {
      "dsmc/runtime": join(repositoryRoot, "runtime/index.ts"),
      generated: join(output, "index.ts"),
    },
    outdir: folder,
    bundle: true,
    splitting: true,
    packages: "external",
    format: "esm",
    platform: "node",
    target: "node20",
  });
  return join(folder, "job.js");
}
