import type { ast, Location } from "../../grammar/index.js";
import { createDiagnostic } from "../diagnostics/index.js";
import type { Schema } from "../schema/index.js";
import type { View } from "../schema/query.js";
import type { Store } from "../schema/schema.js";
import { MAIN_STORE } from "../schema/stores.js";
import type { Placed } from "./declarations.js";
import { declareName, didYouMean } from "./names.js";
import { readUrl } from "./settings.js";
import type { Attributes } from "./state/attributes.js";
import type { ModelBlock } from "./state/block.js";
import { seeAlso, type Claimant, type Context, type Project } from "./state/context.js";
import { wordOf } from "./words.js";

type Stores = ReadonlyMap<string, Store>;

const IDLE_ACTIONS = ["restrict", "noAction"];

export function checkStores(declarations: readonly Placed<ast.StoreDeclaration>[]): Stores {
  const stores = new Map<string, Store>();
  const scope = new Map<string, Claimant>();
  for (const { node, context } of declarations) {
    if (!declareName(context, scope, node.name, "this project")) continue;
    checkName(context, node.name, stores);
    stores.set(node.name.text, { url: readStoreUrl(context, node), ...context.declared(node) });
  }
  return stores;
}

/** The name is also that of a folder, and a word on the command line. */
function checkName(context: Context, node: ast.Name, earlier: Stores): void {
  const name = node.text;
  const twin = [...earlier.values()].find((each) => each.name.toLowerCase() === name.toLowerCase());
  if (!/^[a-z]\w*$/i.test(name) || /^(con|prn|aux|nul|com\d|lpt\d)$/i.test(name)) {
    const problem = "must suit a folder on every system: a letter, then letters, digits and `_`";
    context.report("invalid-name", node, { problem });
  } else if (name === MAIN_STORE) {
    const reason = "commands call the main database so";
    context.report("reserved-name", node, { name, reason, remedy: "Rename the store." });
  } else if (twin) {
    const clash = { first: twin.name, second: name, what: "folder", name: name.toLowerCase() };
    context.report("name-clash", node, { remedy: "Rename one.", ...clash }, seeAlso(twin.location));
  }
}

function readStoreUrl(context: Context, node: ast.StoreDeclaration): Store["url"] {
  const scope = new Map<string, Claimant>();
  let url: Store["url"] | undefined;
  for (const { name, value, broken } of node.settings) {
    if (!declareName(context, scope, name, `\`${node.name.text}\``) || broken) continue;
    if (name.text === "url") url = readUrl(context, value);
    else context.report("unknown-setting", name, { name: name.text, known: ["url"] });
  }
  if (scope.size === 0 && !node.broken) {
    const problem = 'needs a `url`, such as "assets:content"';
    context.report("invalid-setting", node.name, { name: node.name.text, problem });
  }
  return url ?? {};
}

export function readStore(context: Context, attributes: Attributes): { store?: string } {
  const node = attributes.argument("@@store");
  const name = node && wordOf(node);
  if (!node || name === undefined) return {};
  const { stores } = context.project;
  if (!stores.has(name)) {
    context.report("unknown-store", node, { name }, didYouMean(name, stores.keys()));
  }
  return { store: name };
}

/** Marks the references that leave their store, and refuses what those cannot do. */
export function checkStoreReferences(models: ReadonlyMap<string, ModelBlock>): void {
  for (const model of models.values()) {
    for (const key of model.foreignKeys) {
      const { store } = models.get(key.target)!;
      if (store === model.store) continue;
      key.spansStores = true;
      const { origin, attribute } = key.reference;
      const refused = [
        ...(["onDelete", "onUpdate"] as const).filter((each) => !IDLE_ACTIONS.includes(key[each])),
        ...(key.deferred ? ["deferred"] : []),
      ];
      for (const option of refused) {
        origin.context.report("spans-stores", attribute.arguments.node(option)!, {
          subject: `\`${option}\``,
          stores: [model.store, store],
          remedy: "Leave it out: the reference is still checked on each write.",
        });
      }
    }
  }
}

/** Refuses what would be one statement or one transaction over several stores, and places views. */
export function checkStoreUse(project: Project, schema: Schema): Schema {
  if (project.stores.size === 0) return schema;
  const models = [...schema.models.values()];
  const byTable = new Map(models.map(({ table, store }) => [table, store]));
  const ofTables = (tables: readonly string[]): (string | undefined)[] =>
    tables.filter((table) => byTable.has(table)).map((table) => byTable.get(table));
  const ofModels = (names: readonly string[]): (string | undefined)[] =>
    names.map((name) => schema.models.get(name)?.store);
  const requireOne = (
    { name, location }: { name: string; location: Location },
    used: readonly (string | undefined)[],
    remedy: string,
  ): void => {
    const stores = [...new Set(used)];
    if (stores.length < 2) return;
    const parameters = { subject: `\`${name}\``, stores, remedy };
    project.diagnostics.push(createDiagnostic("spans-stores", location, parameters));
  };

  const join = "Read one store here, and reach the other with `include` or `load`.";
  for (const query of schema.queries) requireOne(query, ofTables(query.reads), join);
  for (const seed of schema.seeds) {
    const stores = ofModels(seed.rows.map(({ model }) => model));
    requireOne(seed, stores, "A seed is one transaction. Write one for each store.");
  }
  for (const relation of models.flatMap(({ relations }) => relations)) {
    if (relation.kind !== "through") continue;
    const { through, target } = relation;
    const remedy = `It joins \`${through}\` to \`${target}\`. Include the one, and from it the other.`;
    requireOne(relation, ofModels([through, target]), remedy);
  }
  const views = new Map<string, View>();
  for (const [name, view] of schema.views) {
    const stores = ofTables(view.tables);
    requireOne(view, stores, join);
    views.set(name, stores[0] === undefined ? view : { store: stores[0], ...view });
  }
  return { stores: project.stores, ...schema, views };
}
