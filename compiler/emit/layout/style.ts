import type { Options } from "prettier";

/** The Prettier settings that bear on generated code. */
export type Style = Required<Pick<Options, keyof typeof DEFAULTS>>;

const DEFAULTS = {
  printWidth: 80,
  tabWidth: 2,
  useTabs: false,
  semi: true,
  singleQuote: false,
  bracketSpacing: true,
  quoteProps: "as-needed",
  trailingComma: "all",
  arrowParens: "always",
  objectWrap: "preserve",
  endOfLine: "lf",
} as const;

const SWITCH = [true, false];

/** Besides the widths. Those that `Style` lacks concern syntax that is never generated. */
const CHOICES = new Map<string, readonly unknown[]>([
  ["useTabs", SWITCH],
  ["semi", SWITCH],
  ["singleQuote", SWITCH],
  ["bracketSpacing", SWITCH],
  ["quoteProps", ["as-needed", "consistent", "preserve"]],
  ["trailingComma", ["all", "es5", "none"]],
  ["arrowParens", ["always", "avoid"]],
  ["objectWrap", ["preserve", "collapse"]],
  ["endOfLine", ["lf", "crlf", "cr", "auto"]],
  ["bracketSameLine", SWITCH],
  ["jsxBracketSameLine", SWITCH],
  ["jsxSingleQuote", SWITCH],
  ["singleAttributePerLine", SWITCH],
  ["vueIndentScriptAndStyle", SWITCH],
  ["experimentalTernaries", SWITCH],
  ["experimentalOperatorPosition", ["start", "end"]],
  ["proseWrap", ["always", "never", "preserve"]],
  ["htmlWhitespaceSensitivity", ["css", "strict", "ignore"]],
  ["insertPragma", [false]],
]);

/** Nothing where a setting is unknown here or has a wrong value, which Prettier must judge. */
export function styleOf(settings: Options): Style | undefined {
  const isKnown = Object.entries(settings).every(([name, value]) =>
    name === "printWidth" || name === "tabWidth"
      ? Number.isSafeInteger(value) && (value as number) > 0
      : CHOICES.get(name)?.includes(value),
  );
  return isKnown ? { ...DEFAULTS, ...settings } : undefined;
}
