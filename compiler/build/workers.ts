// The part of `npm run build` that makes `dsmc/runtime` for Cloudflare Workers.
import { build } from "esbuild";
import { root, writeNotices } from "./notices.js";
import { inPlaceOfNode } from "./web.js";

export async function buildWorkers(outdir: string): Promise<void> {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ["runtime/index.ts"],
    outdir,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "neutral",
    mainFields: ["module", "main"],
    target: "es2023",
    external: ["node:*", "kysely", "pg", "postgres-array"],
    plugins: [inPlaceOfNode("runtime/workers.ts")],
    logLevel: "warning",
    metafile: true,
  });
  writeNotices(outdir, metafile);
}
