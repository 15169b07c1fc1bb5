// The part of `npm run build` that makes `dsmc/runtime` for browsers. Its modules stay apart, as in
// the source: the user's bundler can then drop each one that a page does not use.
import { mkdirSync, writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { root, writeNotices } from "./notices.js";

const ENTRIES = [
  "runtime/index.ts",
  "runtime/browser/index.ts",
  "runtime/platform/web/sqlite/wasm-bytes.ts",
];

/** It is for the user's bundler to fill in. */
export const KEEP_NODE_ENV = { "process.env.NODE_ENV": "process.env.NODE_ENV" };

const FOR_BROWSERS = {
  absWorkingDir: root,
  outbase: "runtime",
  bundle: true,
  format: "esm",
  platform: "browser",
  target: "es2023",
  define: KEEP_NODE_ENV,
  supported: { "import-attributes": true },
  external: ["kysely", "@sqlite.org/sqlite-wasm"],
  logLevel: "warning",
  metafile: true,
} satisfies BuildOptions;

/** Puts another host's entry, given by its path in the repository, in the place of node.ts. */
export const inPlaceOfNode = (entry: string): Plugin => ({
  name: "in-place-of-node",
  setup(bundler) {
    bundler.onResolve({ filter: /\/node\.js$/ }, ({ resolveDir, path }) =>
      resolve(resolveDir, path) === join(root, "runtime/node.js")
        ? { path: join(root, entry) }
        : null,
    );
  },
});

const WASM_URL = "./platform/web/sqlite/wasm-url.js";

/**
 * The folder's own package.json. A module imports SQLite's WebAssembly by this name, and the
 * conditions tell esbuild, which sets none of them, from bundlers that copy files.
 */
const MANIFEST = {
  name: "dsmc-web",
  private: true,
  type: "module",
  sideEffects: false,
  exports: {
    "./wasm": {
      development: WASM_URL,
      production: WASM_URL,
      webpack: WASM_URL,
      default: "./platform/web/sqlite/wasm-bytes.js",
    },
  },
  // Vite looks in the nearest package.json before it lets a package be missing.
  peerDependencies: { "@sqlite.org/sqlite-wasm": "*" },
  peerDependenciesMeta: { "@sqlite.org/sqlite-wasm": { optional: true } },
};

const OTHER_PATHS: Readonly<Record<string, string>> = {
  "./node.js": "./web.js",
  "./wasm-url.js": `${MANIFEST.name}/wasm`,
};

const modulesApart: Plugin = {
  name: "modules-apart",
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, importer, kind }) =>
      kind === "entry-point" || relative(root, importer).includes("node_modules")
        ? null
        : { path: OTHER_PATHS[path] ?? path, external: true },
    );
  },
};

export async function buildWeb(dist: string): Promise<void> {
  const outdir = join(dist, "web");
  const options = { ...FOR_BROWSERS, outdir, entryPoints: ENTRIES };
  const reached = await build({
    ...options,
    plugins: [inPlaceOfNode("runtime/web.ts")],
    write: false,
  });
  const entryPoints = Object.keys(reached.metafile!.inputs).filter((path) =>
    path.startsWith("runtime/"),
  );
  const { metafile } = await build({ ...options, entryPoints, plugins: [modulesApart] });
  writeNotices(outdir, metafile!);
  writeFileSync(join(outdir, "package.json"), `${JSON.stringify(MANIFEST, null, 2)}\n`);
  // `dsmc/browser` stands beside its declarations, and shares the page's one SQLite.
  mkdirSync(join(dist, "runtime/browser"), { recursive: true });
  writeFileSync(
    join(dist, "runtime/browser/index.js"),
    'export * from "../../web/browser/index.js";\n',
  );
}
