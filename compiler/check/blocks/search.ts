import type { ast } from "../../../grammar/index.js";
import type { Search } from "../../schema/search.js";
import { shorten } from "../../schema/shorten.js";
import { listOf } from "../../util/wording.js";
import { findColumns } from "../find-field.js";
import { didYouMean } from "../names.js";
import type { ModelBlock } from "../state/block.js";

const TOKENIZERS = ["unicode61", "porter", "trigram"];

/** Reads a model's `@@search`, once its key is known. */
export function checkSearch(block: ModelBlock): Search | undefined {
  const { context, table, key } = block;
  const attribute = block.attributes.get("@@search");
  if (!attribute) return undefined;
  const { arguments: given, head } = attribute;
  let isValid = true;
  function invalid(where: ast.NodeBase, problem: string, remedy?: string, details = {}): void {
    context.report("invalid-search", where, { problem, remedy }, details);
    isValid = false;
  }

  const columns = findColumns(context, block, given.paths("fields"), "searched");
  for (const { field, where } of columns ?? []) {
    if (field.encrypted) invalid(where, `\`${field.name}\` is encrypted, so it cannot be searched`);
    else if (field.secret) invalid(where, `\`${field.name}\` is secret, so it cannot be searched`);
    else if (field.type.kind !== "string")
      invalid(where, `\`${field.name}\` is not text, so it cannot be searched`);
  }
  if (block.attributes.has("@@keyless")) invalid(head, "A model with no key cannot be searched");

  function choice(name: "tokenizer" | "language", choices: readonly string[]): string | undefined {
    const text = given.text(name);
    if (text === undefined || choices.includes(text)) return text;
    invalid(
      given.node(name)!,
      `There is no ${name} called \`${text}\``,
      `Use ${listOf(choices)}.`,
      didYouMean(text, choices),
    );
    return undefined;
  }
  const { dialects, settings } = context.project;
  const languages = Object.values(dialects).flatMap(
    (each) => each.capabilities.search?.languages ?? [],
  );
  const written = choice("tokenizer", TOKENIZERS);
  const language =
    choice("language", [...new Set(languages)]) ?? (written === "porter" ? "english" : "simple");
  const tokenizer = written === "trigram" ? written : "unicode61";
  if (
    (written === "porter" && language !== "english") ||
    (written === "trigram" && language !== "simple")
  ) {
    invalid(
      given.node("language")!,
      `The \`${written}\` tokenizer does not go with \`${language}\``,
      "Give only one of the two.",
    );
  }
  if (!columns || !key || !isValid) return undefined;

  for (const target of settings.targets) {
    const support = dialects[target].capabilities.search;
    const lacks = (name: string, feature: string): void =>
      context.report("not-portable", given.node(name)!, { target, feature });
    if (support && !support.tokenizers.includes(tokenizer))
      lacks("tokenizer", `the \`${tokenizer}\` tokenizer`);
    if (support && !support.languages.includes(language))
      lacks("language", `word stems in \`${language}\``);
  }
  return {
    name: shorten(`dsm_search_${table}`, "_fts"),
    columns: columns.map(({ field }) => field.column),
    key: key.fields.map(({ column }) => column),
    tokenizer,
    language,
  };
}
