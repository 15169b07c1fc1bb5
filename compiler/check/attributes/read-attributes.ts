import type { ast } from "../../../grammar/index.js";
import { suggest } from "../../diagnostics/index.js";
import { seeAlso, type Context } from "../context.js";
import { attributes, type AttributeSpec, type BlockKind, type Subject } from "../language/index.js";
import { bindArguments, type Arguments } from "./arguments.js";
import { reportForeignAttribute } from "./foreign-attributes.js";

export interface Attribute {
  readonly spec: AttributeSpec;
  readonly node: ast.Attribute;
  /** The signs and the name, without the arguments. */
  readonly head: ast.NodeBase;
  readonly arguments: Arguments;
}

export interface Place {
  /** Absent for a field whose type is unknown, where anything might be right. */
  readonly subject: Subject | undefined;
  readonly block: BlockKind;
  readonly owner: string;
  readonly field?: ast.Field;
}

/** The attributes of one field, member or block that are known, well placed and well formed. */
export class Attributes {
  readonly list: Attribute[] = [];
  /** What was probably meant by those that were reported, so that its lack is not reported too. */
  readonly failed: string[] = [];

  get(name: string): Attribute | undefined {
    return this.list.find((attribute) => attribute.spec.name === name);
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  all(...names: string[]): Attribute[] {
    return this.list.filter((attribute) => names.includes(attribute.spec.name));
  }

  drop(attribute: Attribute): void {
    this.list.splice(this.list.indexOf(attribute), 1);
    this.failed.push(attribute.spec.name);
  }

  /** The first argument of an attribute that takes a string or a name. */
  text<Text extends string = string>(name: string): Text | undefined {
    const attribute = this.get(name);
    return attribute?.arguments.text<Text>(attribute.spec.parameters[0]!.name);
  }

  /** The first argument as it is written. */
  argument(name: string): ast.Expression | undefined {
    const attribute = this.get(name);
    return attribute?.arguments.node(attribute.spec.parameters[0]!.name);
  }
}

const SUBJECTS: Readonly<Record<Subject, string>> = {
  column: "a field with a column",
  embedded: "an embedded field",
  ignored: "an ignored field",
  relation: "a relation",
  member: "an enum member",
  block: "a whole block",
};

const BLOCKS: Readonly<Record<BlockKind, string>> = {
  model: "a model",
  single: "a `single`",
  type: "a `type`",
  enum: "an enum",
  view: "a view",
};

export function readAttributes(
  context: Context,
  nodes: readonly ast.Attribute[],
  place: Place,
): Attributes {
  const found = new Attributes();
  for (const node of nodes) {
    const name = (node.block ? "@@" : "@") + node.name.text;
    const head = { range: { start: node.range.start, end: node.name.range.end } };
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

export interface UnknownAttribute extends Pick<Attribute, "node" | "head"> {
  readonly name: string;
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
    return misplaced(`on ${SUBJECTS[subject]}`, `on ${either(spec.on.map((on) => SUBJECTS[on]))}`);
  }
  if (!spec.in.includes(block)) {
    return misplaced(`in ${BLOCKS[block]}`, `in ${either(spec.in.map((kind) => BLOCKS[kind]))}`);
  }
  return true;
}

function either(choices: readonly string[]): string {
  return choices.join(", ").replace(/, (?!.*, )/, " or ");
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
  if (rival) {
    const parameters = { first: `\`${rival.spec.name}\``, second: `\`${spec.name}\`` };
    context.report("conflicting-attributes", head, parameters);
  }
  return !rival;
}
