import type { ast } from "../../grammar/index.js";
import type { Enum, EnumMember } from "../schema/schema.js";
import { byteLength } from "../schema/shorten.js";
import { readAttributes } from "./attributes/read-attributes.js";
import { readWas, type EarlierNames } from "./attributes/renames.js";
import { declareName, unstorable } from "./names.js";
import { claimEnumType } from "./naming/database-names.js";
import { seeAlso, type Claimant, type Context, type Declaration } from "./state/context.js";
import { checkTargets } from "./targets.js";

export function checkEnum(
  declaration: Declaration<ast.EnumDeclaration>,
  earlierEnums: EarlierNames,
): Enum {
  const { node, context, declared } = declaration;
  const { name } = declared;
  const attributes = readAttributes(context, node.attributes, {
    subject: "block",
    block: "enum",
    owner: name,
  });
  if (node.members.length === 0 && !node.broken) {
    context.report("empty-declaration", node.name, { name, needs: "member" });
  }
  return {
    sqlName: claimEnumType(declaration, attributes),
    ...declared,
    ...readWas(context, attributes, name, earlierEnums),
    members: checkMembers(declaration),
  };
}

function checkMembers({ node, context, symbol }: Declaration<ast.EnumDeclaration>): EnumMember[] {
  const members: EnumMember[] = [];
  const scope = new Map<string, Claimant>();
  const earlier: EarlierNames = new Map();
  const byValue = new Map<string, EnumMember>();
  for (const written of node.members) {
    if (!declareName(context, scope, written.name, `\`${symbol.name}\``)) continue;
    const declared = context.declared(written);
    context.project.symbols.define("member", declared, { owner: symbol });
    const place = { subject: "member", block: "enum", owner: declared.name } as const;
    const attributes = readAttributes(context, written.attributes, place);
    const label = attributes.text("@label");
    const member = {
      value: attributes.text("@value") ?? declared.name,
      ...declared,
      ...readWas(context, attributes, declared.name, earlier),
      ...(label !== undefined && { label }),
    };
    checkStoredText(context, attributes.argument("@value") ?? written.name, member, byValue);
    members.push(member);
  }
  return members;
}

function checkStoredText(
  context: Context,
  where: ast.NodeBase,
  member: EnumMember,
  byValue: Map<string, EnumMember>,
): void {
  const { name, value } = member;
  const twin = byValue.get(value);
  if (twin) {
    const parameters = { first: twin.name, second: name, value };
    return context.report("duplicate-enum-value", where, parameters, seeAlso(twin.location));
  }
  byValue.set(value, member);
  const problem = unstorable(value);
  if (problem) return context.report("invalid-value", where, { problem: `This text ${problem}` });
  checkTargets(
    context,
    where,
    ({ maxEnumValueBytes: limit }) =>
      byteLength(value) > limit && `cannot store an enum value of more than ${limit} bytes`,
    "Give the member a shorter `@value`.",
  );
  checkTargets(
    context,
    where,
    ({ trimsEnumValues = false }) =>
      trimsEnumValues && value.endsWith(" ") && "cannot store an enum value that ends in a space",
    "Give the member another `@value`.",
  );
}
