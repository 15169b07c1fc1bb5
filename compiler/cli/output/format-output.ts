import { join } from "node:path";
import { clearConfigCache, resolveConfig, version } from "prettier";
import { messageOf } from "../../../runtime/errors.js";
import type { GeneratedFile } from "../../compile.js";
import { Failure } from "../failure.js";
import { FormatCache } from "./format-cache.js";
import { formatMany, type FormatJob } from "./format-many.js";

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
    const options = await optionsFor(join(folder, path));
    const input = version + JSON.stringify(options) + text;
    const onDisk = existing.get(path);
    if (onDisk !== undefined && cache.has(input, onDisk)) texts.set(path, onDisk);
    else due.push({ path, input, text, options });
  }

  const outputs = await formatMany(due.map(({ text, options }) => ({ text, options })));
  for (const [index, { path, input }] of due.entries()) {
    const output = outputs[index] as string;
    cache.add(input, output);
    texts.set(path, output);
  }
  cache.save();
  return files.map(({ path, text }) => ({ path, text: texts.get(path) ?? text }));
}

async function optionsFor(filepath: string): Promise<FormatJob["options"]> {
  const config = await resolveConfig(filepath, { editorconfig: true }).catch((error: unknown) => {
    throw new Failure(`The Prettier settings cannot be read: ${messageOf(error)}`);
  });
  const plugins = (config?.plugins ?? []).filter((plugin) => plugin !== "dsmc/prettier");
  // Babel prints the same and starts sooner, but plugins attach themselves to the usual parser.
  const parser = plugins.length > 0 ? "typescript" : "babel-ts";
  return {
    ...config,
    filepath,
    plugins,
    parser,
    requirePragma: false,
    embeddedLanguageFormatting: "off",
  };
}
