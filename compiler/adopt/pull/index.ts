import { OWN_PREFIX, type Executor } from "../../../runtime/for-compiler.js";
import type { CatalogTable } from "../../contracts/catalog.js";
import type { Dialects } from "../../contracts/dialect.js";
import type { Remarks } from "../../contracts/puller.js";
import type { Schema } from "../../schema/index.js";
import { byteLength, MAX_NAME_BYTES } from "../../schema/shorten.js";
import type { Target } from "../../schema/types.js";
import { snapshotOf } from "../../snapshot/index.js";
import {
  describeDifference,
  describeFinding,
  findDrift,
  type Difference,
} from "../../verify/index.js";
import type { Draft, DraftModel, DraftView } from "../draft.js";
import { modelName, NameScope, namingOf, typeName } from "../names.js";
import { settle, type Written } from "../settle.js";
import { addChecks, addIndexes, fieldsOf, type Namer } from "./constraints.js";
import { membersOf, tableFields, type Pulling } from "./fields.js";
import { toolThatOwns } from "./history-tables.js";
import { addRelations } from "./relations.js";
import { openSource, type Source } from "./source.js";
import { viewOf } from "./views.js";

/** Describes a live database as a schema, and says what that leaves out. It only reads. */
export async function pull(
  executor: Executor,
  target: Target,
  settings: Pick<Draft, "url" | "migrations">,
  dialects: Dialects,
): Promise<Written & Remarks> {
  const source = await openSource(executor, dialects[target]);
  const draft: Draft = { target, ...settings, ...(await draftOf(source)) };
  const compare = async (schema: Schema): Promise<Difference[]> =>
    (await findDrift(executor, dialects[target], snapshotOf(schema))).differences;
  const written = await settle(draft, dialects, compare);
  for (const difference of await compare(written.schema)) {
    draft.remarks.notes.push(
      `${describeDifference(difference)}, so \`migrate baseline\` needs --force`,
    );
  }
  return { ...written, ...draft.remarks };
}

async function draftOf(source: Source): Promise<Omit<Draft, "target" | "url">> {
  const { catalog } = source;
  const remarks = structuredClone(source.reader.remarks);
  const names = new NameScope();
  // Models have the first choice of names.
  const named = managedTables(catalog.tables, remarks).map((table) => ({
    table,
    name: names.take(modelName(table.name), typeName(table.name)),
  }));
  const enums = catalog.enums.map(({ name, comment, values }) => ({
    name: names.take(typeName(name), `${typeName(name)}Value`),
    doc: comment,
    sqlName: name,
    members: membersOf(values),
  }));
  const pulling: Pulling = { source, names, enums, impliedChecks: new Map(), remarks };
  const namer = constraintNamer(source);
  const tables = new Map<DraftModel, CatalogTable>();
  for (const { table, name } of named) {
    const plain = withoutSingleKey(table);
    const fields = await tableFields(pulling, plain, name);
    const model: DraftModel = {
      kind: plain === table ? "model" : "single",
      name,
      doc: table.comment,
      table: table.name,
      fields,
      key: plain.key && {
        name: source.reader.keysAreUnnamed ? undefined : namer(plain.key.name),
        fields: fieldsOf(fields, plain.key.columns),
      },
      indexes: [],
      checks: [],
      references: [],
      manyToMany: [],
    };
    addIndexes(pulling, model, plain);
    tables.set(model, plain);
  }
  addRelations(pulling, tables, namer);
  for (const [model, table] of tables) addChecks(pulling, model, table, namer);
  const views: DraftView[] = [];
  for (const found of catalog.views) {
    const view = await viewOf(pulling, found);
    if (view) views.push(view);
  }
  const others = catalog.others.filter(
    ({ kind, name }) => !(kind === "collation" && name.startsWith(OWN_PREFIX)),
  );
  remarks.leftOut.push(...others.map(describeFinding));
  const models = [...tables.keys()];
  return {
    enums,
    models,
    views,
    functions: source.reader.functions,
    remarks,
    naming: namingOf(models),
    ...source.reader.collations,
  };
}

function managedTables(tables: readonly CatalogTable[], remarks: Remarks): CatalogTable[] {
  return tables.filter(({ name, traits, key }) => {
    if (name.startsWith(OWN_PREFIX)) return false;
    const tool = toolThatOwns(name);
    if (tool) remarks.leftOut.push(`table ${name}: it belongs to ${tool}`);
    else if (!key)
      remarks.notes.push(`table ${name} has no key, so its rows cannot be changed by id`);
    if (!tool && traits.length > 0) {
      remarks.notes.push(
        `table ${name} stays as it is (${traits.join(", ")}), but would be a plain table in a new database`,
      );
    }
    return !tool;
  });
}

/** The table of a `single` has a key and a check that are not written in its model. */
function withoutSingleKey(table: CatalogTable): CatalogTable {
  const [key] = table.key?.columns ?? [];
  if (key !== `${OWN_PREFIX}key`) return table;
  return {
    ...table,
    key: undefined,
    columns: table.columns.filter(({ name }) => name !== key),
    checks: table.checks.filter(({ name }) => !name?.endsWith("_dsm_single")),
  };
}

/** Where names do not count, one that a schema cannot use is simply not written. */
function constraintNamer({ catalog, needsConstraintNames }: Source): Namer {
  const objects = [
    ...catalog.tables,
    ...catalog.views,
    ...catalog.tables.flatMap(({ indexes }) => indexes),
  ];
  const scope = new NameScope(objects.map(({ name }) => name));
  return (name) => {
    if (name === undefined || needsConstraintNames) return name;
    return name !== "" && byteLength(name) <= MAX_NAME_BYTES && scope.take(name) === name
      ? name
      : undefined;
  };
}
