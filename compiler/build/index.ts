// `npm run build`: type declarations, and the code as bundles, since Node loads a few large
// modules much sooner than hundreds of small ones.
import { execFileSync } from "node:child_process";
import { chmodSync, realpathSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type Metafile, type Plugin } from "esbuild";
import { bundleEditor, bundleForms } from "./browser.js";
import { root, writeNotices } from "./notices.js";
import { buildWeb } from "./web.js";
import { buildWorkers } from "./workers.js";

const require = createRequire(import.meta.url);

const manifest = require("../../package.json") as Record<string, object>;
const { dependencies, optionalDependencies, peerDependencies } = manifest;
const packages = Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies });

/** Bundled CommonJS asks for Node's own modules with `require`, which an ES module lacks. */
const builtInModules: Plugin = {
  name: "built-in-modules",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path, kind }) =>
      kind === "require-call" ? { path, namespace: "built-in" } : null,
    );
    bundler.onLoad({ filter: /./, namespace: "built-in" }, ({ path }) => {
      const load = `process.getBuiltinModule(${JSON.stringify(path)})`;
      // Commander has no use for this one here, and it is slow to load.
      const isDeferred = path === "node:child_process";
      const module = isDeferred ? `new Proxy({}, { get: (_, name) => ${load}[name] })` : load;
      return { contents: `module.exports = ${module};` };
    });
  },
};

const TRACED = /^node:(fs|fs\/promises|path|module|worker_threads)$/;

/**
 * Next.js follows each call of these modules to the files that it may touch. Ours touch a path that
 * is known only later, so it would take in the whole project, or fail. It does not see through this.
 */
const untracedModules: Plugin = {
  name: "untraced-modules",
  setup(bundler) {
    bundler.onResolve({ filter: TRACED }, ({ path, importer }) =>
      importer.startsWith(join(root, "runtime")) ? { path, namespace: "untraced" } : null,
    );
    bundler.onLoad({ filter: /./, namespace: "untraced" }, ({ path }) => ({
      contents: `module.exports = Reflect.get(process, "getBuiltinModule")(${JSON.stringify(path)});`,
    }));
  },
};

/** Or whoever takes one name from it would load all that it lists. */
const transparentEntry: Plugin = {
  name: "transparent-entry",
  setup(bundler) {
    const path = join(root, "runtime/for-compiler.ts");
    bundler.onResolve({ filter: /\/for-compiler\.js$/ }, () => ({ path, sideEffects: false }));
  },
};

const FOR_NODE = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20.19",
} as const;

interface BundleOptions {
  /** More packages to take in. */
  readonly bundled?: readonly string[];
  /** Where, in the folder, the code goes that is shared or loaded on demand. */
  readonly chunks?: string;
}

async function bundle(
  folder: string,
  entryPoints: Record<string, string>,
  { bundled = [], chunks = "." }: BundleOptions,
): Promise<Metafile> {
  const { metafile } = await build({
    ...FOR_NODE,
    logLevel: "warning",
    entryPoints,
    outdir: folder,
    chunkNames: `${chunks}/[name]-[hash]`,
    splitting: true,
    format: "esm",
    // What every command loads is among the devDependencies, and so goes in.
    external: packages.filter((name) => !bundled.includes(name)),
    plugins: [builtInModules, untracedModules, transparentEntry],
    metafile: true,
  });
  return metafile;
}

/** The command alone. Gives its path. */
export async function bundleCommand(folder: string, options: BundleOptions): Promise<string> {
  await bundle(folder, { dsmc: "compiler/cli/main.ts" }, options);
  const command = join(folder, "dsmc.js");
  chmodSync(command, 0o755);
  return command;
}

/** In one build, so that the command and a user's code share one runtime, and so one class of errors. */
export async function bundlePackage(dist: string): Promise<void> {
  const entryPoints = {
    "bin/dsmc": "compiler/cli/main.ts",
    "runtime/index": "runtime/index.ts",
    "runtime/drivers/custom/index": "runtime/drivers/custom/index.ts",
    "compiler/index": "compiler/index.ts",
    "grammar/prettier/index": "grammar/prettier/index.ts",
    "lib/dsmc-kysely": "runtime/kysely/index.ts",
    "lib/read-worker": "runtime/drivers/sqlite/read-worker.ts",
  };
  writeNotices(join(dist, "lib"), await bundle(dist, entryPoints, { chunks: "lib" }));
  chmodSync(join(dist, "bin/dsmc.js"), 0o755);
}

/** The runtime with no chunks, for the loaders that `declarations.ts` describes. */
async function bundleWholeRuntime(dist: string): Promise<void> {
  // It stands among the chunks, beside the worker's program.
  const here = 'require("node:url").pathToFileURL(`${__dirname}/whole-runtime.js`).href';
  await build({
    ...FOR_NODE,
    logLevel: "warning",
    entryPoints: ["runtime/index.ts"],
    outfile: join(dist, "lib/whole-runtime.cjs"),
    format: "cjs",
    external: packages,
    banner: { js: `"use strict"; const moduleUrl = ${here};` },
    define: { "import.meta.url": "moduleUrl", "import.meta.resolve": "undefined" },
  });
}

/** It imports `dsmc/runtime` by name, and so gets the one that suits the host. */
async function bundleAuthAdapter(dist: string): Promise<void> {
  await build({
    ...FOR_NODE,
    logLevel: "warning",
    entryPoints: ["runtime/better-auth/index.ts"],
    outfile: join(dist, "runtime/better-auth/index.js"),
    format: "esm",
    external: ["better-auth", "dsmc/runtime"],
  });
}

function emitDeclarations(dist: string, ...project: string[]): void {
  const args = [...project, "--emitDeclarationOnly", "--rootDir", ".", "--outDir", dist];
  const tsc = require.resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, ...args], { cwd: root, stdio: "inherit" });
}

export async function buildPackage(dist: string): Promise<void> {
  rmSync(dist, { recursive: true, force: true });
  emitDeclarations(dist, "-p", "tsconfig.build.json");
  emitDeclarations(dist, "-p", "runtime/forms/browser", "--noEmit", "false", "--noCheck");
  await bundlePackage(dist);
  await bundleWholeRuntime(dist);
  await buildWeb(dist);
  await buildWorkers(join(dist, "workers"));
  await bundleAuthAdapter(dist);
  await bundleForms(join(dist, "runtime/forms/browser"));
  await bundleEditor(join(dist, "lib/editor"));
  // Loaded here, since the tests that only bundle need not wait for TypeScript.
  (await import("./declarations.js")).finishDeclarations(dist);
}

if (realpathSync(process.argv[1] ?? root) === fileURLToPath(import.meta.url)) {
  void buildPackage(join(root, "dist"));
}
