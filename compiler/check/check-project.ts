import type { ast } from "../../grammar/index.js";
import type { Schema } from "../schema/index.js";
import { finalModel, finalType } from "./assemble.js";
import type { EarlierNames } from "./attributes/renames.js";
import { checkMixin, checkModel, checkObjectType } from "./blocks/check-block.js";
import { checkNotEmpty, finishModels } from "./blocks/finish.js";
import { collectDeclarations, ofKind, type Placed } from "./declarations.js";
import { checkEnum } from "./enums.js";
import { expandMixins } from "./mixins.js";
import { nameConstraints } from "./naming/constraint-names.js";
import { checkQueries, type SqlScope } from "./queries/index.js";
import { resolveForeignKeys } from "./relations/foreign-keys.js";
import { addDeclaredRelations, addReferenceRelations } from "./relations/relations.js";
import { checkScalar } from "./scalars.js";
import { checkSeeds } from "./seeds.js";
import { checkSettings } from "./settings.js";
import type { ModelBlock } from "./state/block.js";
import type { Project } from "./state/context.js";
import { checkStoreReferences, checkStores, checkStoreUse } from "./stores.js";
import { checkRefusals } from "./targets.js";
import { checkUnion, isVariant } from "./unions.js";
import { checkDocumentDefaults } from "./values/document-defaults.js";

// This runs on every keystroke. On Node 20, `{ ...a, b }` makes a new hidden class each time that
// `b` is not in `a`, and is ten times slower than `{ b, ...a }`: write the second in the checker.

/** The passes, in order. Each needs only those before it. */
export function checkProject(
  project: Project,
  all: Placed<ast.Declaration>[],
): { schema: Schema; sqlScopes: readonly SqlScope[] } {
  project.settings = checkSettings(ofKind(all, "database"));
  project.stores = checkStores(ofKind(all, "store"));
  collectDeclarations(project, all);
  expandMixins(project);
  checkValueTypes(project);
  const types = ofKind(project.declarations.values(), "type").map(checkObjectType);
  for (const type of types) if (!isVariant(project, type.name)) checkNotEmpty(type);
  runPostponed(project);
  ofKind(project.declarations.values(), "mixin").forEach(checkMixin);
  const blocks = checkModels(project);
  checkDocumentDefaults(project);
  const models = new Map([...blocks.values()].map((block) => [block.name, finalModel(block)]));
  checkRefusals(project, blocks, models);
  const { views, queries, scopes } = checkQueries(
    project,
    models,
    ofKind(all, "query"),
    ofKind(all, "function"),
  );
  const seeds = checkSeeds(ofKind(all, "seed"), blocks);
  runPostponed(project);
  const schema: Schema = {
    settings: project.settings,
    enums: project.enums,
    types: new Map([
      ...types.map((type) => [type.name, finalType(type)] as const),
      ...project.unions,
    ]),
    scalars: project.scalars,
    models,
    views,
    queries,
    seeds,
  };
  return { schema: checkStoreUse(project, schema), sqlScopes: scopes };
}

function runPostponed({ afterTypes }: Project): void {
  for (const postponed of afterTypes.splice(0)) postponed();
}

function checkValueTypes(project: Project): void {
  const earlierEnums: EarlierNames = new Map();
  for (const declaration of ofKind(project.declarations.values(), "enum")) {
    project.enums.set(declaration.declared.name, checkEnum(declaration, earlierEnums));
  }
  for (const declaration of ofKind(project.declarations.values(), "union")) {
    project.unions.set(declaration.declared.name, checkUnion(declaration));
  }
  for (const declaration of ofKind(project.declarations.values(), "scalar")) {
    const scalar = checkScalar(declaration);
    if (scalar) project.scalars.set(scalar.name, scalar);
  }
}

function checkModels(project: Project): Map<string, ModelBlock> {
  const earlierModels: EarlierNames = new Map();
  const blocks = ofKind(project.declarations.values(), "model", "single").map((declaration) =>
    checkModel(declaration, earlierModels),
  );
  const models = new Map(blocks.map((block) => [block.name, block]));
  for (const block of blocks) resolveForeignKeys(block, models);
  checkStoreReferences(models);
  finishModels(models);
  nameConstraints(project, blocks);
  for (const block of blocks) addReferenceRelations(block);
  for (const block of blocks) addDeclaredRelations(block, models);
  return models;
}
