import { join } from "node:path";
import { clearConfigCache, resolveConfig, version, type Options } from "prettier";
import { messageOf } from "../../../runtime/errors.js";
import type { GeneratedFile } from "../../compile.js";
import { layOut, matchesPrettier } from "../../emit/layout/index.js";
import { Failure } from "../failure.js";
import { FormatCache } from "./format-cache.js";
import type { FormatJob } from "./format-many.js";

/** Formats TypeScript as the user's own Prettier would. `existing` is the output folder's text. */
export async function formatOutput(
  folder: string,
  files: readonly GeneratedFile[],
  existing: ReadonlyMap<string, string>,
): Promise<GeneratedFile[]> {
  // Under --watch, the settings may have changed since the last run.
  await clearConfigCache();
  const cache = new FormatCache(folder);
  const texts = new Map<string, string>();
  const due: (FormatJob & { readonly path: string; readonly input: string })[] = [];
  for (const { path, text } of files.filter((file) => file.path.endsWith(".ts"))) {
    const filepath = join(folder, path);
    const settings = await settingsFor(filepath);
    const input = version + JSON.stringify(settings) + text;
    const onDisk = existing.get(path);
    if (onDisk !== undefined && cache.has(input, onDisk)) {
      texts.set(path, onDisk);
      continue;
    }
    const output = matchesPrettier(version) ? layOut(text, settings) : undefined;
    if (output === undefined) {
      due.push({ path, input, text, options: optionsOf(settings, filepath) });
      continue;
    }
    cache.add(input, output);
    texts.set(path, output);
  }

  if (due.length > 0) {
    const { formatMany } = await import("./format-many.js");
    const outputs = await formatMany(due.map(({ text, options }) => ({ text, options })));
    for (const [index, { path, input }] of due.entries()) {
      const output = outputs[index] as string;
      cache.add(input, output);
      texts.set(path, output);
    }
  }
  cache.save();
  return files.map(({ path, text }) => ({ path, text: texts.get(path) ?? text }));
}

/** The user's settings for a file, without those that do not apply to generated code. */
async function settingsFor(filepath: string): Promise<Options> {
  const config = await resolveConfig(filepath, { editorconfig: true }).catch((error: unknown) => {
    throw new Failure(`The Prettier settings cannot be read: ${messageOf(error)}`);
  });
  const { plugins = [], ...settings } = config ?? {};
  for (const name of ["parser", "requirePragma", "embeddedLanguageFormatting"])
    delete settings[name];
  const others = plugins.filter((plugin) => plugin !== "dsmc/prettier");
  return others.length > 0 ? { ...settings, plugins: others } : settings;
}

function optionsOf(settings: Options, filepath: string): FormatJob["options"] {
  // Babel prints the same and starts sooner, but plugins attach themselves to the usual parser.
  const parser = settings.plugins ? "typescript" : "babel-ts";
  return { ...settings, filepath, parser, embeddedLanguageFormatting: "off" };
}
