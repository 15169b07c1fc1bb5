// `npm run vsix`: bundles the client and the server, and packs them as dist/datasmith.vsix.
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { createVSIX } from "@vscode/vsce";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { writeNotices } from "../compiler/build/notices.js";
import { textMateGrammar } from "./syntax/text-mate.js";

const here = fileURLToPath(new URL(".", import.meta.url));
const COPIED = [
  "package.json",
  "README.md",
  "syntax/language-configuration.json",
  "syntax/markdown.tmLanguage.json",
  "syntax/snippets.json",
];

/** Prettier loads its own languages only when asked for one, and here it never is. */
const withoutOtherLanguages: Plugin = {
  name: "without-other-languages",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/plugins\/.*\.mjs$/ }, () => ({ external: true }));
  },
};

const shared = {
  absWorkingDir: join(here, ".."),
  bundle: true,
  minify: true,
  platform: "node",
  target: "node20",
  logLevel: "warning",
  metafile: true,
} as const satisfies BuildOptions;

async function stage(folder: string): Promise<void> {
  for (const path of COPIED) cpSync(join(here, path), join(folder, path));
  cpSync(join(here, "..", "LICENSE"), join(folder, "LICENSE"));
  writeFileSync(join(folder, "syntax/dsm.tmLanguage.json"), JSON.stringify(textMateGrammar));
  writeFileSync(join(folder, ".vscodeignore"), "");
  const client = await build({
    ...shared,
    entryPoints: [join(here, "client/extension.ts")],
    outfile: join(folder, "dist/extension.cjs"),
    format: "cjs",
    external: ["vscode"],
  });
  const server = await build({
    ...shared,
    entryPoints: [join(here, "server.ts")],
    outfile: join(folder, "dist/server.js"),
    format: "esm",
    plugins: [withoutOtherLanguages],
    // Bundled CommonJS asks for Node's own modules with `require`.
    banner: { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' },
  });
  const inputs = { ...client.metafile.inputs, ...server.metafile.inputs };
  writeNotices(folder, { inputs, outputs: {} });
}

export async function buildExtension(vsix: string): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "datasmith-extension-"));
  try {
    await stage(folder);
    mkdirSync(dirname(vsix), { recursive: true });
    await createVSIX({
      cwd: folder,
      packagePath: vsix,
      dependencies: false,
      allowMissingRepository: true,
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (realpathSync(process.argv[1] ?? here) === fileURLToPath(import.meta.url)) {
  void buildExtension(join(here, "dist", "datasmith.vsix"));
}
