// The part of `npm run build` that runs in browsers: `dsmc/forms`, and the data editor's page.
import { build, type BuildOptions } from "esbuild";
import { NOTICES, root, writeNotices } from "./notices.js";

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
