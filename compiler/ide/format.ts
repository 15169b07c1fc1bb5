import { isAbsolute } from "node:path";
import { format, resolveConfig } from "prettier";
import type { SourceFile } from "../../grammar/index.js";
import plugin from "../../grammar/prettier/index.js";

export interface FormatOptions {
  /** Prettier's settings may be a program, which must not run for a folder that is not trusted. */
  readonly readSettings: boolean;
  /** Leaves the line ends as they are, whatever the settings say. */
  readonly keepLineEnds?: boolean;
}

/** Formats a file that parses, as Prettier would with the plugin and the user's settings. */
export async function formatSchema(
  { path, text }: SourceFile,
  { readSettings, keepLineEnds }: FormatOptions,
): Promise<string> {
  const settings =
    readSettings && isAbsolute(path)
      ? await resolveConfig(path, { editorconfig: true, useCache: false })
      : undefined;
  const { printWidth, tabWidth, useTabs, endOfLine } = settings ?? {};
  const layout = { printWidth, tabWidth, useTabs, endOfLine: keepLineEnds ? "auto" : endOfLine };
  return format(text, { ...layout, parser: "dsm", plugins: [plugin] });
}
