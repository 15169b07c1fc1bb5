// The part of `npm run build` that keeps only the declarations that users reach, and serves CommonJS.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import ts from "typescript";

const ENTRIES = [
  "runtime",
  "runtime/browser",
  "runtime/better-auth",
  "runtime/drivers/custom",
  "compiler",
  "runtime/forms/browser",
  "grammar/prettier",
];

/**
 * A loader such as tsx turns what is required into CommonJS, but leaves `import()` to Node. Each
 * chunk that is loaded on demand would then get a second copy of the runtime. Bundlers have no such
 * trouble, give a module no file name, and do not follow this call.
 */
const WHOLE_RUNTIME = `if (entry[Symbol.toStringTag] !== "Module" && typeof module.filename === "string") {
  entry = Reflect.get(module, "require").call(module, "../../lib/whole-runtime.cjs");
}
`;

function reachedDeclarations(dist: string): Set<string> {
  const reached = new Set(ENTRIES.map((entry) => join(entry, "index.d.ts")));
  for (const path of reached) {
    const { importedFiles } = ts.preProcessFile(readFileSync(join(dist, path), "utf8"));
    for (const { fileName } of importedFiles) {
      if (/^\..*\.js$/.test(fileName)) {
        reached.add(join(dirname(path), fileName.replace(/js$/, "d.ts")));
      }
    }
  }
  return reached;
}

/** Removes what `keep` lacks, and the folders that this leaves empty. */
function prune(dist: string, folder: string, keep: ReadonlySet<string>): void {
  for (const entry of readdirSync(join(dist, folder), { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) prune(dist, path, keep);
    else if (path.endsWith(".d.ts") && !keep.has(path)) rmSync(join(dist, path));
  }
  if (readdirSync(join(dist, folder)).length === 0) rmSync(join(dist, folder), { recursive: true });
}

/**
 * CommonJS runs the same code, through `require`. It needs declarations of its own: TypeScript may
 * refuse it those of an ES module, and they would name another copy of Kysely's types than its own.
 */
function writeCommonJs(dist: string, declarations: ReadonlySet<string>): void {
  for (const path of declarations) cpSync(join(dist, path), join(dist, "cjs", path));
  writeFileSync(join(dist, "cjs/package.json"), '{ "type": "commonjs" }\n');
  for (const entry of ENTRIES) {
    const module = posix.relative(`cjs/${entry}`, `${entry}/index.js`);
    const choice = entry === "runtime" ? WHOLE_RUNTIME : "";
    const text = `let entry = require("${module}");\n${choice}Object.assign(exports, entry);\n`;
    writeFileSync(join(dist, "cjs", entry, "index.js"), text);
  }
}

export function finishDeclarations(dist: string): void {
  const declarations = reachedDeclarations(dist);
  prune(dist, ".", declarations);
  writeCommonJs(dist, declarations);
}
