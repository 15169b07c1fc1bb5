// A block is checked with its mixins' fields and attributes written into it, so no later pass
// knows of mixins, and a field gives the same column wherever it is written.
import { walk, type ast } from "../../grammar/index.js";
import { findCycles, neededFirst, reachable } from "../util/collections.js";
import { findDeclared, ofKind } from "./declarations.js";
import { attributes as specs } from "./language/index.js";
import { Context, seeAlso, type Declaration, type Project } from "./state/context.js";

type Holder = Declaration<ast.ModelDeclaration>;

/** The mixins after each block's `with`, by the names that stand there. */
type Uses = ReadonlyMap<Holder, ReadonlyMap<Holder, ast.Name>>;

export function expandMixins(project: Project): void {
  const holders: Holder[] = ofKind(
    project.declarations.values(),
    "model",
    "single",
    "type",
    "mixin",
  );
  const uses: Uses = new Map(holders.map((holder) => [holder, usesOf(holder)]));
  const mixins = holders.filter(({ node }) => node.kind === "mixin");
  for (const { node, context } of mixins) {
    walk(node, ({ range }) => void project.mixinSources.set(range, context.source));
  }
  for (const cycle of findCycles(mixins, (mixin) => uses.get(mixin)!.keys())) {
    const [first, second] = cycle as [Holder, Holder];
    const path = cycle.map(({ declared }) => declared.name);
    first.context.report("mixin-cycle", uses.get(first)!.get(second)!, { path });
  }
  for (const holder of holders) {
    if (holder.node.mixins.length > 0)
      project.declarations.set(holder.declared.name, expanded(holder, uses));
  }
}

function usesOf({ node, context }: Holder): Map<Holder, ast.Name> {
  const uses = new Map<Holder, ast.Name>();
  for (const name of node.mixins) {
    const mixin = findDeclared(context, name, "mixin");
    if (mixin && uses.has(mixin)) context.report("repeated-field", name, { field: name.text });
    else if (mixin) uses.set(mixin, name);
  }
  return uses;
}

/** A mixin that is reached by two ways counts once. */
function expanded(holder: Holder, uses: Uses): Holder {
  const { node, context, declared } = holder;
  const direct = (each: Holder): Holder[] => [...uses.get(each)!.keys()];
  const parts = neededFirst([holder], direct);
  const mixins = parts.slice(0, -1);
  const brought = direct(holder).map((mixin) => ({
    name: uses.get(holder)!.get(mixin)!,
    all: new Set(reachable([mixin], direct)),
  }));
  const nameFor = (mixin: Holder): ast.Name => brought.find(({ all }) => all.has(mixin))!.name;

  const firsts = new Map<string, { field: ast.Field; owner: Holder }>();
  const fields = parts.flatMap((owner) =>
    owner.node.fields.filter((field) => {
      const first = firsts.get(field.name.text);
      if (!first) firsts.set(field.name.text, { field, owner });
      if (!first || first.owner === holder) return true;
      // A clash that one mixin has by itself is reported there.
      if (owner !== holder && brought.some(({ all }) => all.has(first.owner) && all.has(owner)))
        return false;
      const parameters = {
        field: field.name.text,
        first: first.owner.declared.name,
        second: owner.declared.name,
      };
      const details = seeAlso(context.at(first.field.name), "first declared here");
      context.report(
        "mixin-clash",
        owner === holder ? field.name : nameFor(owner),
        parameters,
        details,
      );
      return false;
    }),
  );

  const shared = mixins
    .flatMap((mixin) => mixin.node.attributes)
    .filter(({ name }) => !specs.get(`@@${name.text}`)?.unshared);
  // What a missing mixin would have given is not missed in turn.
  const isIncomplete = parts.some(
    (each) =>
      each.node.broken ||
      each.node.mixins.some(
        ({ text }) => !direct(each).some((used) => used.declared.name === text),
      ),
  );
  const notes = mixins.map((mixin) => ({
    mixin: context.at(mixin.node),
    note: { message: `as a part of \`${declared.name}\``, location: context.at(nameFor(mixin)) },
  }));
  return {
    ...holder,
    node: {
      ...node,
      fields,
      attributes: [...shared, ...node.attributes],
      ...(isIncomplete && { broken: true }),
    },
    context: new Context(context.project, context.source, notes),
    inherited: new Set(mixins.flatMap((mixin) => mixin.node.fields)),
  };
}
