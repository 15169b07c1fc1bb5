import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { repositoryRoot } from "./scratch.js";

/** Each is hundreds of modules, and tsx spends seconds on them in every suite's process. */
const PACKAGES = ["chevrotain", "kysely"];

/** Bundles them, and gives a tsconfig by which tsx loads the bundles instead. */
export function prebundlePackages() {
  const folder = join(repositoryRoot, "node_modules/.cache/dsmc-tests");
  mkdirSync(folder, { recursive: true });
  // Another run may be reading these files.
  function replace(name, content) {
    const path = join(folder, name);
    writeFileSync(`${path}.${process.pid}`, content);
    renameSync(`${path}.${process.pid}`, path);
    return path;
  }
  const paths = { "dsmc/runtime": [join(repositoryRoot, "runtime/index.ts")] };
  for (const name of PACKAGES) {
    const stdin = { contents: `export * from "${name}";`, resolveDir: repositoryRoot };
    const options = { stdin, bundle: true, format: "esm", platform: "node", write: false };
    paths[name] = [replace(`${name}.mjs`, buildSync(options).outputFiles[0].contents)];
  }
  const config = {
    extends: join(repositoryRoot, "tsconfig.json"),
    compilerOptions: { paths },
    include: ["grammar", "compiler", "runtime", "vscode-extension"].map((each) =>
      join(repositoryRoot, each),
    ),
  };
  return replace("tsconfig.json", JSON.stringify(config));
}
