import { posix } from "node:path";
import type { ast } from "../../grammar/index.js";
import type { Settings, UrlSetting } from "../schema/schema.js";
import type { Target } from "../schema/types.js";
import { checkShape } from "./attributes/arguments.js";
import type { Placed } from "./declarations.js";
import { databaseSettings } from "./language/index.js";
import { declareName, didYouMean } from "./names.js";
import { seeAlso, type Claimant, type Context } from "./state/context.js";
import { itemsOf, wordOf } from "./words.js";

export const DEFAULT_SETTINGS: Settings = {
  targets: ["sqlite", "postgres"],
  url: { env: "DATABASE_URL", fallback: "sqlite:data.db" },
  output: "generated",
  migrations: "migrations",
  importExtension: "js",
};

export function checkSettings(blocks: readonly Placed<ast.DatabaseDeclaration>[]): Settings {
  const [first, ...others] = blocks;
  if (!first) return DEFAULT_SETTINGS;
  for (const other of others) {
    other.context.report(
      "duplicate-database",
      keywordOf(other),
      {},
      seeAlso(first.context.at(keywordOf(first))),
    );
  }
  const { node, context } = first;
  let settings: Settings = { ...(node.name && { name: node.name.text }), ...DEFAULT_SETTINGS };
  const scope = new Map<string, Claimant>();
  for (const property of node.settings) {
    if (!declareName(context, scope, property.name, "the `database` block")) continue;
    if (!property.broken) settings = { ...settings, ...readSetting(context, property) };
  }
  const folder = scope.get("migrations") ?? scope.get("output");
  if (folder && isSameFolder(settings.output, settings.migrations)) {
    const problem = "must not put generated code and migrations in one folder";
    context.report("invalid-setting", folder.location, { name: folder.name, problem });
  }
  return settings;
}

function keywordOf({ node }: Placed<ast.DatabaseDeclaration>): ast.NodeBase {
  return { range: { start: node.range.start, end: node.range.start + node.kind.length } };
}

function readSetting(context: Context, { name, value }: ast.Property): Partial<Settings> {
  const spec = databaseSettings.find((setting) => setting.name === name.text);
  if (!spec) {
    const known = databaseSettings.map((setting) => setting.name);
    context.report(
      "unknown-setting",
      name,
      { name: name.text, known },
      didYouMean(name.text, known),
    );
    return {};
  }
  if (spec.name === "url") return { url: readUrl(context, value) ?? DEFAULT_SETTINGS.url };
  const isValid = checkShape(context, spec, value);
  // With the targets in doubt, nothing is held against any of them.
  if (spec.name === "targets") return { targets: isValid ? readTargets(context, value) : [] };
  if (!isValid) return {};
  const text = wordOf(value)!;
  if (text.trim() === "" || /\p{Cc}/u.test(text)) {
    const problem = "must be a folder's path, with `/` between its parts";
    context.report("invalid-setting", value, { name: spec.name, problem });
    return {};
  }
  return { [spec.name]: text };
}

function readTargets(context: Context, list: ast.Expression): Target[] {
  const targets: Target[] = [];
  for (const item of itemsOf(list)) {
    const target = wordOf(item) as Target;
    if (targets.includes(target)) {
      context.report("invalid-setting", item, {
        name: "targets",
        problem: `has \`${target}\` twice`,
      });
    } else targets.push(target);
  }
  return targets;
}

export function readUrl(context: Context, node: ast.Expression): UrlSetting | undefined {
  if (node.kind === "string" && node.value !== "") return { fallback: node.value };
  if (node.kind === "call" && node.name.text === "env") {
    const [variable, fallback, extra] = node.arguments;
    const env = variable && wordOf(variable);
    if (env && !fallback) return { env };
    if (env && fallback?.kind === "string" && !extra) return { env, fallback: fallback.value };
  }
  const problem = 'must be a URL in quotes, `env("NAME")` or `env("NAME", "fallback")`';
  return context.report("invalid-setting", node, { name: "url", problem });
}

function isSameFolder(output: string, migrations: string): boolean {
  const normal = (path: string): string => posix.normalize(`${path.replaceAll("\\", "/")}/`);
  return normal(migrations) === normal(output);
}
