import type { ast } from "../../grammar/index.js";
import { createModelFix } from "./fixes.js";
import { builtInTypes } from "./language/index.js";
import { declareName, didYouMean } from "./names.js";
import type { Block } from "./state/block.js";
import type { Claimant, Context, Declaration, NamedNode, Project } from "./state/context.js";

export interface Placed<Node> {
  readonly node: Node;
  readonly context: Context;
}

export const KIND_NAMES: Readonly<Record<NamedNode["kind"], string>> = {
  enum: "an enum",
  model: "a model",
  single: "a `single`",
  type: "a `type`",
  mixin: "a mixin",
  union: "a union",
  scalar: "a scalar",
  view: "a view",
};

export function ofKind<Kind extends ast.Declaration["kind"], Item extends Placed<ast.Declaration>>(
  items: Iterable<Item>,
  ...kinds: Kind[]
): (Item & Placed<ast.NodeOf<Kind>>)[] {
  return [...items].filter((item): item is Item & Placed<ast.NodeOf<Kind>> =>
    (kinds as string[]).includes(item.node.kind),
  );
}

/** Of two declarations with one name, the second is reported and left out. */
export function collectDeclarations(project: Project, all: Placed<ast.Declaration>[]): void {
  const scope = new Map<string, Claimant>();
  const named = ofKind(all, "enum", "model", "single", "type", "mixin", "union", "scalar", "view");
  for (const { node, context } of named) {
    if (!declareName(context, scope, node.name, "this project")) continue;
    const declared = context.declared(node);
    const symbol = project.symbols.define(node.kind, declared);
    project.declarations.set(declared.name, { node, context, declared, symbol });
    const isType = ["enum", "type", "union", "scalar"].includes(node.kind);
    if (isType && builtInTypes.some((type) => type.name === declared.name)) {
      context.report("reserved-name", node.name, {
        name: declared.name,
        reason: "it is a built-in type",
        remedy: "Start the name with a capital letter.",
      });
    }
  }
}

export function namesOfKind(project: Project, ...kinds: NamedNode["kind"][]): string[] {
  return ofKind(project.declarations.values(), ...kinds).map(({ declared }) => declared.name);
}

/** Looks up a name that must be a model's, and records the use. */
export function findModel(
  context: Context,
  name: ast.Name,
  kinds: NamedNode["kind"][] = ["model"],
): Declaration | undefined {
  const found = context.project.declarations.get(name.text);
  if (!found) {
    return context.report(
      "unknown-model",
      name,
      { name: name.text },
      {
        ...didYouMean(name.text, namesOfKind(context.project, ...kinds)),
        fixes: [createModelFix(context, name.text)],
      },
    );
  }
  context.use(name, found.declared);
  if (kinds.includes(found.node.kind)) return found;
  context.report("not-a-model", name, { name: name.text, kind: KIND_NAMES[found.node.kind] });
  return undefined;
}

/** For a name that has been resolved, once every block has been checked. */
export function blockNamed(project: Project, name: string): Block {
  return project.blocks.get(name)!;
}

/** Looks up a name after `with` or in a union, and records the use. */
export function findDeclared(
  context: Context,
  name: ast.Name,
  kind: "mixin" | "type",
): Declaration<ast.ModelDeclaration> | undefined {
  const { project } = context;
  const found = project.declarations.get(name.text);
  if (!found) {
    const details = didYouMean(name.text, namesOfKind(project, kind));
    return context.report(`unknown-${kind}`, name, { name: name.text }, details);
  }
  context.use(name, found.declared);
  if (found.node.kind === kind) return found as Declaration<ast.ModelDeclaration>;
  const parameters = { name: name.text, kind: KIND_NAMES[found.node.kind] };
  return context.report(kind === "mixin" ? "not-a-mixin" : "not-a-variant", name, parameters);
}
