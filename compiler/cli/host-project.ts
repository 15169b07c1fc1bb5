// The application around a schema: what its framework and its TypeScript need of generated code.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import type { Settings } from "../schema/schema.js";

export interface HostProject {
  readonly framework?: "Next.js" | "Deno" | "Cloudflare Workers" | "Vite";
  /** Absent where the default serves. */
  readonly importExtension?: Settings["importExtension"];
  /** The folder outside which `tsc` compiles nothing, where that is below the schema's. */
  readonly sourceFolder?: string;
}

const DENO_FILES = ["deno.json", "deno.jsonc"];
const WRANGLER_FILES = ["wrangler.toml", "wrangler.json", "wrangler.jsonc"];
const STRING_OR_COMMENT = /("(?:[^"\\]|\\.)*")|\/\/.*|\/\*[^]*?\*\//g;
const STRING_OR_LAST_COMMA = /("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])/g;

/** `root` is the schema's folder, which need not exist yet. */
export function readHostProject(root: string): HostProject {
  const folder = packageFolderOf(root);
  const has = (names: string[]): boolean => names.some((name) => existsSync(join(folder, name)));
  const { dependencies, devDependencies } = readSettings(join(folder, "package.json"));
  const uses = (name: string): boolean =>
    name in Object(dependencies) || name in Object(devDependencies);
  const options = Object(readSettings(join(folder, "tsconfig.json")).compilerOptions) as {
    rootDir?: unknown;
    rewriteRelativeImportExtensions?: unknown;
  };
  const rootDir = typeof options.rootDir === "string" ? posix.join(options.rootDir, ".") : ".";
  const isBelow = folder === root && /^\w[\w./-]*$/.test(rootDir);
  const layout = isBelow ? { sourceFolder: rootDir } : {};

  // Turbopack does not look for a.ts where a.js is imported, and neither does Deno.
  if (uses("next")) return { ...layout, framework: "Next.js", importExtension: "none" };
  if (has(WRANGLER_FILES)) return { ...layout, framework: "Cloudflare Workers" };
  if (has(DENO_FILES) || process.versions.deno) {
    return { ...layout, framework: "Deno", importExtension: "ts" };
  }
  if (uses("vite")) return { ...layout, framework: "Vite" };
  return options.rewriteRelativeImportExtensions ? { ...layout, importExtension: "ts" } : layout;
}

/** What to set, where the framework could not follow the generated code's imports. */
export function importAdvice(root: string, { importExtension }: Settings): string | undefined {
  if (importExtension !== "js") return undefined;
  const host = readHostProject(root);
  if (!host.framework || !host.importExtension) return undefined;
  return (
    `${host.framework} does not follow generated imports that end in .js. ` +
    `Set \`importExtension: ${host.importExtension}\` in the database block.`
  );
}

function packageFolderOf(root: string): string {
  for (let folder = root; ; folder = dirname(folder)) {
    if (["package.json", ...DENO_FILES].some((name) => existsSync(join(folder, name)))) {
      return folder;
    }
    if (dirname(folder) === folder) return root;
  }
}

/** JSON with comments. A file that is missing or broken is for its own tool to report. */
function readSettings(path: string): Record<string, unknown> {
  try {
    const text = readFileSync(path, "utf8").trim().replace(STRING_OR_COMMENT, "$1");
    return Object(JSON.parse(text.replace(STRING_OR_LAST_COMMA, "$1"))) as Record<string, unknown>;
  } catch {
    return {};
  }
}
