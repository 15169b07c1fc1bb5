import { spellName, spellString, type ast } from "../../../grammar/index.js";
import type { Constant, ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { listOf } from "../../util/wording.js";
import { didYouMean } from "../names.js";
import type { Context } from "../state/context.js";
import { pathOf, wordOf } from "../words.js";
import { attempt, invalidValue } from "./invalid.js";
import { readJson } from "./json.js";
import { scalarConstant } from "./scalar-constants.js";

/** Reads a literal other than `null`. `subject` starts the message, as in "The default of `a`". */
export function readConstant(
  context: Context,
  node: ast.Expression,
  type: ValueType,
  subject: string,
): Constant | undefined {
  if (node.broken) return undefined;
  if (type.kind === "enum") return readMember(context, node, type.name, subject);
  if (type.kind === "json") return readJson(context, node, type, subject);
  if (type.kind !== "list") {
    const suggestion = respelled(node, type);
    return attempt(context, node, subject, () => scalarConstant(node, type), suggestion);
  }
  if (node.kind !== "list") return invalidValue(context, node, `${subject} must be a list`);
  const item = `Each item of ${subject[0]!.toLowerCase()}${subject.slice(1)}`;
  return allPresent(node.items.map((each) => readConstant(context, each, type.element, item)));
}

/** The literal with the quotes that it lacks, or without those it should not have. */
function respelled(node: ast.Expression, { kind }: ValueType): string | undefined {
  if (node.kind === "string") {
    const isNumber = ["int", "long", "float"].includes(kind) && /^-?\d+$/.test(node.value);
    return isNumber || (kind === "bool" && /^(true|false)$/.test(node.value))
      ? node.value
      : undefined;
  }
  if (kind !== "string" || node.kind === "null") return undefined;
  const word = node.kind === "number" ? node.text : wordOf(node);
  return word === undefined ? undefined : spellString(word);
}

/** `common`, `Rarity.common` or `"common"`. */
function readMember(
  context: Context,
  node: ast.Expression,
  enumName: string,
  subject: string,
): string | undefined {
  const declared = context.project.enums.get(enumName)!;
  const path = pathOf(node);
  const qualified = path?.length === 2 && path[0].text === enumName ? path[1] : undefined;
  if (path && qualified) context.use(path[0], declared);
  const written = qualified?.text ?? wordOf(node);
  const where = qualified ?? node;
  const member = declared.members.find(({ name }) => name === written);
  if (member) {
    context.use(where, member);
    return member.name;
  }
  const names = declared.members.map(({ name }) => name);
  if (names.length === 0 || context.project.declarations.get(enumName)?.node.broken)
    return undefined;
  const storedAs = declared.members.find(({ value }) => value === written);
  const details = storedAs
    ? { suggestion: spellName(storedAs.name) }
    : didYouMean(written ?? "", names);
  const problem = `${subject} must be a member of \`${enumName}\``;
  return invalidValue(context, where, problem, `Use ${listOf(names)}.`, details);
}
