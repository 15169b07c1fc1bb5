// The part of `npm run build` that runs in browsers: `dsmc/forms`, and the data editor's page.
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type BuildOptions } from "esbuild";
import { NOTICES, writeNotices } from "./notices.js";

const root = fileURLToPath(new URL("../..", import.meta.url));

/** Bundles into `folder`, with the licences of the packages that went in. */
async function bundle(folder: string, options: BuildOptions): Promise<void> {
  const { metafile } = await build({
    absWorkingDir: root,
    outdir: folder,
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    target: "es2023",
    banner: { js: `/*! Includes other people's code: see ${NOTICES} */` },
    logLevel: "warning",
    ...options,
    metafile: true,
  });
  writeNotices(folder, metafile);
}

export function bundleForms(folder: string): Promise<void> {
  // The element carries its styles with it, into its shadow root.
  return bundle(folder, {
    entryPoints: ["runtime/forms/browser/index.ts"],
    loader: { ".css": "text" },
  });
}

export function bundleEditor(folder: string): Promise<void> {
  return bundle(folder, {
    entryPoints: {
      app: "compiler/tools/editor/browser/main.tsx",
      icon: "compiler/tools/editor/browser/icon.svg",
    },
    loader: { ".svg": "copy" },
  });
}

export async function buildBrowserCode(dist: string): Promise<void> {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const declarations = ["--noEmit", "false", "--emitDeclarationOnly", "--noCheck"];
  execFileSync(
    process.execPath,
    [tsc, "-p", "runtime/forms/browser", ...declarations, "--rootDir", ".", "--outDir", dist],
    { cwd: root, stdio: "inherit" },
  );
  await bundleForms(join(dist, "runtime/forms/browser"));
  await bundleEditor(join(dist, "lib/editor"));
}
