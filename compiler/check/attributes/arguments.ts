import type { ast } from "../../../grammar/index.js";
import { suggest } from "../../diagnostics/index.js";
import { listOf } from "../../util/wording.js";
import { signatureOf, type ArgumentKind, type ParameterSpec } from "../language/index.js";
import { didYouMean } from "../names.js";
import { Arguments } from "../state/attributes.js";
import type { Context } from "../state/context.js";
import { itemsOf, pathOf, wordOf } from "../words.js";

interface Signature {
  readonly name: string;
  readonly parameters: readonly ParameterSpec[];
}

interface Shape {
  readonly expected: string;
  readonly fits: (node: ast.Expression) => boolean;
}

const isPath = (node: ast.Expression): boolean => pathOf(node) !== undefined;
const isWord = (node: ast.Expression): boolean => Boolean(wordOf(node));
const anything: Shape = { expected: "a value", fits: () => true };
const field: Shape = { expected: "a field's name", fits: isPath };
const fields = listOfShape("a list of fields, such as `[a, b]`", isPath);

function listOfShape(expected: string, fits: Shape["fits"]): Shape {
  return { expected, fits: (node) => itemsOf(node).length > 0 && itemsOf(node).every(fits) };
}

const SHAPES: Readonly<Record<ArgumentKind, Shape>> = {
  string: { expected: "text in quotes", fits: (node) => node.kind === "string" },
  bool: { expected: "`true` or `false`", fits: (node) => node.kind === "boolean" },
  integer: {
    expected: "a whole number of at most nine digits",
    fits: (node) => node.kind === "number" && /^-?\d{1,9}$/.test(node.text),
  },
  choice: anything,
  name: { expected: "a name", fits: isWord },
  names: listOfShape("a list of one or more names", isWord),
  seeds: { expected: "a list of seeds", fits: (node) => itemsOf(node).every(isWord) },
  value: anything,
  expression: anything,
  indexParts: listOfShape("a list of fields or expressions, such as `[a, b]`", () => true),
  model: { expected: "a model's name", fits: isPath },
  field,
  fields,
  foreignField: field,
  foreignFields: fields,
};

/** Prisma's names for our arguments. */
const FOREIGN_ARGUMENTS = new Map([
  ["map", "name"],
  ["references", "to"],
]);

/** Matches what is written to the parameters. Gives nothing where a required one is unusable. */
export function bindArguments(
  context: Context,
  owner: ast.NodeBase,
  signature: Signature,
  written: readonly ast.Argument[],
): Arguments | undefined {
  const bound = new Arguments();
  const given = new Set<ParameterSpec>();
  let hasUnknown = false;
  for (const argument of written) {
    const parameter = signature.parameters.find((each) =>
      argument.name ? each.name === argument.name.text : each.positional && !given.has(each),
    );
    if (!parameter) {
      if (argument.name || !hasUnknown) reportUnknown(context, argument, signature);
      hasUnknown = true;
    } else if (given.has(parameter)) {
      context.report("repeated-field", argument.name ?? argument, { field: parameter.name });
    } else {
      given.add(parameter);
      if (checkShape(context, parameter, argument.value)) bound.set(parameter.name, argument.value);
      else bound.isClean = false;
    }
  }
  if (hasUnknown) bound.isClean = false;
  const lacking = signature.parameters.find((each) => each.required && !bound.node(each.name));
  if (lacking && bound.isClean) {
    const parameters = { name: lacking.name, signature: signatureOf(signature) };
    context.report("missing-argument", owner, { owner: signature.name, ...parameters });
  }
  return lacking ? undefined : bound;
}

export function checkShape(
  context: Context,
  { kind, choices }: ParameterSpec,
  node: ast.Expression,
): boolean {
  if (node.broken) return false;
  if (!SHAPES[kind].fits(node)) {
    const word = kind === "string" ? wordOf(node) : undefined;
    const suggestion = word === undefined ? undefined : JSON.stringify(word);
    context.report("invalid-argument", node, { expected: SHAPES[kind].expected }, { suggestion });
    return false;
  }
  if (!choices) return true;
  const candidates = kind === "choice" ? [node] : itemsOf(node);
  const wrong = candidates.filter((item) => !choices.includes(wordOf(item) ?? ""));
  for (const item of wrong) {
    const details = didYouMean(wordOf(item) ?? "", choices);
    context.report("invalid-argument", item, { expected: listOf(choices) }, details);
  }
  return wrong.length === 0;
}

function reportUnknown(context: Context, argument: ast.Argument, signature: Signature): void {
  const parameters = { owner: signature.name, signature: signatureOf(signature) };
  if (!argument.name) return context.report("unknown-argument", argument, parameters);
  const name = argument.name.text;
  const known = signature.parameters.map((each) => each.name);
  const suggestion =
    known.find((each) => each === FOREIGN_ARGUMENTS.get(name)) ?? suggest(name, known);
  context.report("unknown-argument", argument.name, { ...parameters, name }, { suggestion });
}
