// `npm run build`: the library as plain modules in dist/, and the command as a bundle in dist/bin/.
import { execFileSync } from "node:child_process";
import { chmodSync, realpathSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type Plugin } from "esbuild";
import { buildBrowserCode } from "./build.browser.js";

const root = fileURLToPath(new URL(".", import.meta.url));
const require = createRequire(import.meta.url);

/** Every command loads these, and as hundreds of small modules they would load slowly. */
const BUNDLED = [
  "chevrotain",
  "commander",
  "fast-string-width",
  "fastest-levenshtein",
  "picocolors",
];

/** The command and a user's generated code must share one runtime, and so one class of errors. */
const sharedRuntime: Plugin = {
  name: "shared-runtime",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.?\/.*runtime\// }, ({ path, resolveDir }) => {
      const parts = relative(root, resolve(resolveDir, path)).split(sep);
      return parts[0] === "runtime" ? { path: ["..", ...parts].join("/"), external: true } : null;
    });
  },
};

interface BundleOptions {
  readonly plugins?: Plugin[];
  /** More packages to take in. */
  readonly bundled?: readonly string[];
}

/** Writes `dsmc.js`, and a chunk for each part that is loaded on demand. Gives the former's path. */
export async function bundleCommand(
  folder: string,
  { plugins = [], bundled = [] }: BundleOptions,
): Promise<string> {
  const { dependencies, peerDependencies } = require("./package.json") as Record<string, object>;
  const packages = Object.keys({ ...dependencies, ...peerDependencies });
  await build({
    absWorkingDir: root,
    entryPoints: { dsmc: "compiler/cli/main.ts" },
    outdir: folder,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20.19",
    external: packages.filter((name) => ![...BUNDLED, ...bundled].includes(name)),
    // Bundled CommonJS asks for Node's own modules with `require`.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
    plugins,
    logLevel: "warning",
  });
  const command = join(folder, "dsmc.js");
  chmodSync(command, 0o755);
  return command;
}

export async function buildPackage(dist: string): Promise<void> {
  rmSync(dist, { recursive: true, force: true });
  const tsc = [
    require.resolve("typescript/bin/tsc"),
    "-p",
    "tsconfig.build.json",
    "--outDir",
    dist,
  ];
  execFileSync(process.execPath, tsc, { cwd: root, stdio: "inherit" });
  await bundleCommand(join(dist, "bin"), { plugins: [sharedRuntime] });
  await buildBrowserCode(dist);
}

if (realpathSync(process.argv[1] ?? root) === fileURLToPath(import.meta.url)) {
  void buildPackage(join(root, "dist"));
}
