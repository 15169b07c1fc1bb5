import { join } from "node:path";
import { clearConfigCache, format, resolveConfig, version, type Options } from "prettier";
import { messageOf } from "../../../runtime/errors.js";
import type { GeneratedFile } from "../../compile.js";
import { Failure } from "../failure.js";
import { displayPath } from "../terminal.js";
import { FormatCache } from "./format-cache.js";

/** Formats TypeScript as the user's own Prettier would. `existing` is the output folder's text. */
export async function formatOutput(
  folder: string,
  files: readonly GeneratedFile[],
  existing: ReadonlyMap<string, string>,
): Promise<GeneratedFile[]> {
  // Under --watch, the settings may have changed since the last run.
  await clearConfigCache();
  const cache = new FormatCache(folder);

  async function formatted({ path, text }: GeneratedFile): Promise<string> {
    const filepath = join(folder, path);
    const options = await optionsFor(filepath);
    const input = version + JSON.stringify(options) + text;
    const onDisk = existing.get(path);
    if (onDisk !== undefined && cache.has(input, onDisk)) return onDisk;
    try {
      const output = await format(text, { ...options, filepath });
      cache.add(input, output);
      return output;
    } catch (error) {
      throw new Failure(`Prettier cannot format ${displayPath(filepath)}: ${messageOf(error)}`);
    }
  }

  const results: GeneratedFile[] = [];
  for (const file of files) {
    results.push(file.path.endsWith(".ts") ? { ...file, text: await formatted(file) } : file);
  }
  cache.save();
  return results;
}

async function optionsFor(path: string): Promise<Options> {
  const config = await resolveConfig(path, { editorconfig: true }).catch((error: unknown) => {
    throw new Failure(`The Prettier settings cannot be read: ${messageOf(error)}`);
  });
  const plugins = (config?.plugins ?? []).filter((plugin) => plugin !== "dsmc/prettier");
  // Babel prints the same and starts sooner, but plugins attach themselves to the usual parser.
  const parser = plugins.length > 0 ? "typescript" : "babel-ts";
  return { ...config, plugins, parser, requirePragma: false, embeddedLanguageFormatting: "off" };
}
