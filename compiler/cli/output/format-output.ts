import { join } from "node:path";
import type { Options } from "prettier";
import type { GeneratedFile } from "../../compile.js";
import { layOut, matchesPrettier } from "../../emit/layout/index.js";
import { CacheFile, digest } from "./cache-file.js";
import { PRETTIER_VERSION, prettierSettings } from "./prettier-settings.js";

interface Job extends GeneratedFile {
  readonly settings: Options;
  /** All that the result depends on. */
  readonly input: string;
}

/** Formats TypeScript as the user's own Prettier would. `existing` is the output folder's text. */
export async function formatOutput(
  folder: string,
  files: readonly GeneratedFile[],
  existing: ReadonlyMap<string, string>,
): Promise<GeneratedFile[]> {
  const modules = files.filter(({ path }) => path.endsWith(".ts"));
  const allSettings = await prettierSettings(
    folder,
    modules.map(({ path }) => path),
  );
  // Digests of each input with its result. Where a file is that result, it is not formatted again.
  const cache = new CacheFile(folder, "digests");
  const earlier = new Set(cache.read().split("\n"));
  const current = new Set<string>();
  const texts = new Map<string, string>();
  const due: Job[] = [];
  for (const [index, { path, text }] of modules.entries()) {
    const settings = allSettings[index]!;
    const input = PRETTIER_VERSION + JSON.stringify(settings) + text;
    const onDisk = existing.get(path);
    const key = onDisk === undefined ? undefined : digest(input, onDisk);
    if (key && earlier.has(key)) {
      current.add(key);
      texts.set(path, onDisk!);
    } else due.push({ path, text, settings, input });
  }

  const outputs = await format(folder, due);
  for (const [index, { path, input }] of due.entries()) {
    current.add(digest(input, outputs[index]!));
    texts.set(path, outputs[index]!);
  }
  if ([...current].some((key) => !earlier.has(key))) cache.write([...current].join("\n"));
  return files.map(({ path, text }) => ({ path, text: texts.get(path) ?? text }));
}

/** Prettier itself is loaded only for what `layOut` leaves to it. */
async function format(folder: string, jobs: readonly Job[]): Promise<string[]> {
  const outputs = jobs.map(({ text, settings }) =>
    matchesPrettier(PRETTIER_VERSION) ? layOut(text, settings) : undefined,
  );
  if (outputs.every((output) => output !== undefined)) return outputs;

  const { formatMany } = await import("./format-many.js");
  const left = jobs.filter((_, index) => outputs[index] === undefined);
  const rest = await formatMany(
    left.map(({ path, text, settings }) => {
      // Babel prints the same and starts sooner, but plugins attach themselves to the usual parser.
      const parser = settings.plugins ? "typescript" : "babel-ts";
      const filepath = join(folder, path);
      return {
        text,
        options: { ...settings, filepath, parser, embeddedLanguageFormatting: "off" },
      };
    }),
  );
  return outputs.map((output) => output ?? rest.shift()!);
}
