import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { unless } from "../../project/system-errors.js";
import { digest } from "./cache-file.js";

const SETTINGS = /^(?:\.prettierrc.*|prettier\.config\..*|\.editorconfig|package\.(?:json|yaml))$/i;
/** The search for an .editorconfig ends at one of these. */
const PROJECT_ROOT = /^\.(?:git|hg)$/i;
const PLAIN_DATA = /\.prettierrc(?:\.(?:json5?|ya?ml|toml))?$/i;
/** As against a lone string, which names a module that has the settings. */
const STARTS_AS_RECORD = /^(?:\s|#.*\n)*(?:\{|\w+ *[:=]\s)/;

/**
 * A digest of all that Prettier's settings in these folders can depend on. There is none where
 * they may come from a program, or where something cannot be read.
 */
export function digestOfSettings(folders: Iterable<string>): string | undefined {
  const all = new Set(folders);
  for (const folder of all) all.add(dirname(folder));
  try {
    const parts = [...all].sort().flatMap((folder) =>
      namesIn(folder).flatMap((name) => {
        if (PROJECT_ROOT.test(name)) return [join(folder, name)];
        return SETTINGS.test(name) ? [join(folder, name), contentOf(join(folder, name))] : [];
      }),
    );
    return parts.every((part) => part !== undefined) ? digest(...parts) : undefined;
  } catch {
    return undefined;
  }
}

function namesIn(folder: string): string[] {
  return unless(["ENOENT"], () => readdirSync(folder)) ?? [];
}

function contentOf(path: string): string | undefined {
  const text = readFileSync(path, "utf8");
  if (/\.editorconfig$/i.test(path)) return text;
  if (PLAIN_DATA.test(path)) return STARTS_AS_RECORD.test(text) ? text : undefined;
  if (!/package\.json$/i.test(path)) return undefined;
  const { prettier = null } = JSON.parse(text) as { prettier?: unknown };
  return typeof prettier === "object" ? JSON.stringify(prettier) : undefined;
}
