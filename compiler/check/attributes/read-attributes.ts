import type { ast } from "../../../grammar/index.js";
import { suggest } from "../../diagnostics/index.js";
import { series } from "../../util/wording.js";
import { KIND_NAMES } from "../declarations.js";
import { attributes, isAllowedIn, type Subject } from "../language/index.js";
import { Attributes, type Attribute, type Place } from "../state/attributes.js";
import { seeAlso, type Context } from "../state/context.js";
import { bindArguments } from "./arguments.js";
import { reportForeignAttribute, type UnknownAttribute } from "./foreign-attributes.js";

const SUBJECTS: Readonly<Record<Subject, string>> = {
  column: "a field with a column",
  embedded: "an embedded field",
  ignored: "an ignored field",
  relation: "a relation",
  member: "an enum member",
  block: "a whole block",
};

export function readAttributes(
  context: Context,
  nodes: readonly ast.Attribute[],
  place: Place,
): Attributes {
  const found = new Attributes();
  for (const node of nodes) {
    const name = (node.block ? "@@" : "@") + node.name.text;
    const head = context.headOf(node, node.name.range.end);
    const spec = attributes.get(name);
    if (node.broken) found.failed.push(name);
    else if (!spec) found.failed.push(reportUnknown(context, { node, head, name }, place));
    else if (!checkPlace(context, { spec, node, head }, place)) found.failed.push(name, `@${name}`);
    else {
      const bound = bindArguments(context, head, spec, node.arguments);
      const attribute = bound && { spec, node, head, arguments: bound };
      const isKept = attribute && checkCompany(context, attribute, found, place);
      if (isKept) found.list.push(attribute);
      if (!isKept || !bound.isClean) found.failed.push(name);
    }
  }
  return found;
}

function reportUnknown(context: Context, unknown: UnknownAttribute, place: Place): string {
  const meant = reportForeignAttribute(context, unknown, place);
  if (meant) return meant;
  const { name, head } = unknown;
  const suggestion = suggest(name, attributes.keys());
  context.report("unknown-attribute", head, { name }, { suggestion });
  return suggestion ?? name;
}

function checkPlace(
  context: Context,
  { spec, node, head }: Omit<Attribute, "arguments">,
  { subject, block }: Place,
): boolean {
  // Line ends are white space, so `@index([a, b])` on a line of its own lands on the field above.
  const isMeantForBlock = subject === "block" || node.arguments[0]?.value.kind === "list";
  const doubled = `@${spec.name}`;
  if (isMeantForBlock && attributes.has(doubled)) {
    const parameters = { name: spec.name, place: `on ${SUBJECTS.block}`, belongs: "on a field" };
    context.report("misplaced-attribute", head, parameters, { suggestion: doubled });
    return false;
  }
  const misplaced = (place: string, belongs: string): false => {
    context.report("misplaced-attribute", head, { name: spec.name, place, belongs });
    return false;
  };
  if (subject && !spec.on.includes(subject)) {
    return misplaced(`on ${SUBJECTS[subject]}`, `on ${series(spec.on.map((on) => SUBJECTS[on]))}`);
  }
  if (!isAllowedIn(spec, block)) {
    return misplaced(
      `in ${KIND_NAMES[block]}`,
      `in ${series(spec.in.map((kind) => KIND_NAMES[kind]))}`,
    );
  }
  return true;
}

function checkCompany(
  context: Context,
  { spec, head }: Attribute,
  earlier: Attributes,
  { owner }: Place,
): boolean {
  const twin = spec.repeatable ? undefined : earlier.get(spec.name);
  if (twin) {
    const details = seeAlso(context.at(twin.head));
    context.report("duplicate-attribute", head, { name: spec.name, owner }, details);
    return false;
  }
  const rival = earlier.list.find(
    (other) => spec.excludes?.includes(other.spec.name) || other.spec.excludes?.includes(spec.name),
  );
  if (rival) context.conflict(head, `\`${rival.spec.name}\``, `\`${spec.name}\``);
  return !rival;
}
