import { execFile } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import { repositoryRoot, scratchFolder, writeFiles } from "./scratch.js";

const require = createRequire(import.meta.url);

async function tsc(compiler, ...args) {
  const folder = join(require.resolve(`${compiler}/package.json`), "..");
  try {
    await promisify(execFile)(process.execPath, [join(folder, "bin/tsc"), ...args]);
    return "";
  } catch (error) {
    return error.stdout || error.message;
  }
}

let declarations;

/** What users' programs see of the runtime: its declaration files, not its source. */
async function emitDeclarations() {
  const folder = scratchFolder();
  const config = {
    extends: join(repositoryRoot, "tsconfig.build.json"),
    compilerOptions: { emitDeclarationOnly: true, rootDir: repositoryRoot, outDir: folder },
    include: [join(repositoryRoot, "runtime/index.ts")],
  };
  writeFiles(folder, { "tsconfig.json": JSON.stringify(config) });
  const errors = await tsc("typescript-7", "-p", folder);
  if (errors) throw new Error(errors);
  return join(folder, "runtime/index.d.ts");
}

/** Checks every .ts file below `folder` under the strictest settings. Gives tsc's complaints. */
export async function typecheck(folder, compiler = "typescript", options = {}) {
  const compilerOptions = {
    target: "es2022",
    module: "nodenext",
    types: ["node"],
    strict: true,
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
    noPropertyAccessFromIndexSignature: true,
    erasableSyntaxOnly: true,
    verbatimModuleSyntax: true,
    noUnusedLocals: true,
    noUnusedParameters: true,
    noImplicitOverride: true,
    allowImportingTsExtensions: true,
    skipLibCheck: true,
    noEmit: true,
    paths: options.paths ?? { "dsmc/runtime": [await (declarations ??= emitDeclarations())] },
    ...options,
  };
  writeFiles(folder, { "tsconfig.json": JSON.stringify({ compilerOptions }) });
  return tsc(compiler, "-p", folder, "--pretty", "false");
}
