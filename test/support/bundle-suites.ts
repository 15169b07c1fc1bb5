// Through tsx, each suite's process would spend seconds on hundreds of modules before its first test.
import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build, transform } from "esbuild";
import { repositoryRoot, scratchFolder } from "./scratch.js";

/** These are hundreds of modules as well. Other packages are loaded as they are installed. */
const BUNDLED = ["chevrotain", "kysely"];

/** The product is made to be bundled; tests and build scripts find files beside their source. */
const keepModuleUrls = {
  name: "keep-module-urls",
  setup(bundler) {
    const filter = /[\\/]((test|build)[\\/].*|build)\.ts$/;
    bundler.onLoad({ filter }, async ({ path }) => {
      const source = readFileSync(path, "utf8");
      const isTooling = ["test", "compiler/build", "vscode-extension/build.ts"].some((folder) =>
        path.startsWith(join(repositoryRoot, folder)),
      );
      if (!isTooling || !source.includes("import.meta.url")) return undefined;
      const define = { "import.meta.url": JSON.stringify(pathToFileURL(path).href) };
      const options = { loader: "ts", sourcefile: path, sourcemap: "inline", define };
      return { contents: (await transform(source, options)).code };
    });
  },
};

const ourUvu = {
  name: "our-uvu",
  setup(bundler) {
    const path = join(repositoryRoot, "test/support/uvu.ts");
    bundler.onResolve({ filter: /^uvu$/ }, ({ importer }) => (importer === path ? null : { path }));
  },
};

/** Bundles the suites in one build, in which each module of the source is still there just once. */
export async function bundleSuites(files, plugins = []) {
  const folder = scratchFolder();
  const manifest = JSON.parse(readFileSync(join(repositoryRoot, "package.json"), "utf8"));
  const { dependencies, optionalDependencies, devDependencies } = manifest;
  const packages = Object.keys({ ...dependencies, ...optionalDependencies, ...devDependencies });
  const nameOf = (file) => file.replaceAll("/", "-").replace(/\.ts$/, "");
  await build({
    absWorkingDir: repositoryRoot,
    entryPoints: {
      ...Object.fromEntries(files.map((file) => [nameOf(file), file])),
      "typescript-hooks": "test/support/typescript-hooks.ts",
      "read-worker": "runtime/drivers/sqlite/read-worker.ts",
      runtime: "runtime/index.ts",
      kysely: "kysely",
    },
    outdir: folder,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: `node${process.versions.node}`,
    external: packages.filter((name) => !BUNDLED.includes(name)),
    define: { "globalThis.suiteBundles": JSON.stringify(pathToFileURL(`${folder}/`).href) },
    plugins: [keepModuleUrls, ourUvu, ...plugins],
    sourcemap: "external",
    sourcesContent: false,
    logLevel: "silent",
  });
  return {
    folder,
    pathOf: (file) => join(folder, `${nameOf(file)}.js`),
    withSourcePositions: (text) => withSourcePositions(text, folder),
  };
}

/** Node's own `--enable-source-maps` would slow every suite, and not only those that fail. */
function withSourcePositions(text, folder) {
  const maps = new Map();
  return text.replace(/(file:\/\/\S+?\.js):(\d+):(\d+)/g, (position, url, line, column) => {
    if (!url.startsWith(pathToFileURL(folder).href)) return position;
    const path = `${fileURLToPath(url)}.map`;
    if (!maps.has(path)) maps.set(path, new SourceMap(JSON.parse(readFileSync(path, "utf8"))));
    const found = maps.get(path).findEntry(line - 1, column - 1);
    if (found.originalSource === undefined) return position;
    const source = resolve(folder, found.originalSource);
    return `${source}:${found.originalLine + 1}:${found.originalColumn + 1}`;
  });
}
