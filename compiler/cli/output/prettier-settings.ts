import { createRequire } from "node:module";
import { join, posix } from "node:path";
import type { Options } from "prettier";
import { messageOf } from "../../../runtime/for-compiler.js";
import { styleOf } from "../../emit/layout/style.js";
import { Failure } from "../failure.js";
import { CacheFile } from "./cache-file.js";
import { digestOfSettings } from "./settings-files.js";

const manifest = createRequire(import.meta.url)("prettier/package.json") as { version: string };
export const PRETTIER_VERSION = manifest.version;

/** These do not apply to generated code. */
const IGNORED = ["parser", "requirePragma", "embeddedLanguageFormatting"];

/**
 * The user's settings for each path in the output folder. Loading Prettier to find them would be
 * a good part of a compile, so they are kept for as long as the files that hold them are the same.
 */
export async function prettierSettings(
  folder: string,
  paths: readonly string[],
): Promise<Options[]> {
  const subfolders = new Set(paths.map((path) => posix.dirname(path)));
  const sources = digestOfSettings([...subfolders].map((each) => join(folder, each)));
  const key = `${PRETTIER_VERSION} ${sources}`;
  const cache = new CacheFile(folder, "settings");
  const known = new Map(sources === undefined ? [] : recall(cache, key));
  const unknown = paths.filter((path) => !known.has(path));
  if (unknown.length === 0) return paths.map((path) => known.get(path)!);

  const { clearConfigCache, resolveConfig } = await import("prettier");
  // Under --watch, the settings may have changed since the last run.
  await clearConfigCache();
  try {
    for (const path of unknown) {
      known.set(path, applicable(await resolveConfig(join(folder, path), { editorconfig: true })));
    }
  } catch (error) {
    throw new Failure(`The Prettier settings cannot be read: ${messageOf(error)}`);
  }
  const all = paths.map((path) => known.get(path)!);
  if (sources !== undefined) remember(cache, key, paths, all);
  return all;
}

function applicable(config: Options | null): Options {
  const { plugins = [], ...settings } = config ?? {};
  for (const name of IGNORED) delete settings[name];
  const others = plugins.filter((plugin) => plugin !== "dsmc/prettier");
  return others.length > 0 ? { ...settings, plugins: others } : settings;
}

/** By key, and then by the settings as JSON: the paths that have them. */
type Remembered = Record<string, Record<string, string[]>>;

function remember(
  cache: CacheFile,
  key: string,
  paths: readonly string[],
  all: readonly Options[],
): void {
  const groups: Remembered[string] = {};
  for (const [index, settings] of all.entries()) {
    if (styleOf(settings)) (groups[JSON.stringify(settings)] ??= []).push(paths[index]!);
  }
  cache.write(JSON.stringify({ [key]: groups }));
}

function recall(cache: CacheFile, key: string): [string, Options][] {
  try {
    const groups = (JSON.parse(cache.read()) as Remembered)[key] ?? {};
    return Object.entries(groups).flatMap(([json, paths]) => {
      const settings = JSON.parse(json) as Options;
      // Only plain settings are taken on a cache's word, and never a plugin to load.
      return styleOf(settings) ? paths.map((path): [string, Options] => [path, settings]) : [];
    });
  } catch {
    return [];
  }
}
