// What the editor and `dsmc data` know of a schema: its forms, and how their rows hang together.
import type { FormReference } from "../../../runtime/for-compiler.js";
import type { Schema } from "../../schema/index.js";
import type { Query, View } from "../../schema/query.js";
import type { ColumnField, DirectRelation, ForeignKey, Model } from "../../schema/schema.js";
import type * as data from "../../schema/table-definition.js";
import { append } from "../../util/collections.js";
import { describeForm, describeReference, namesOf } from "./describe-form.js";
import { labelled, labelOf } from "./labels.js";

const TITLE_NAMES = [["firstName", "lastName"], ["name"], ["title"], ["label"]];

export function describeTables(schema: Schema): data.TableDefinition[] {
  const referrers = referrersByModel(schema);
  return [...schema.models.values(), ...schema.views.values()].map((model) => ({
    ...describeForm(schema, model),
    kind: model.kind,
    repository: model.repository,
    storeName: model.store,
    key: namesOf(model.key?.fields ?? []),
    title: namesOf(titleFields(model)),
    softDelete: model.softDelete?.path.join("."),
    searchable: model.search !== undefined,
    referrers: referrers.get(model.name) ?? [],
    links: linksOf(schema, model),
  }));
}

export function describeQuery(schema: Schema, query: Query): data.QueryForm {
  const { name, doc, result } = query;
  const owner = schema.models.get(query.model ?? "") ?? schema.views.get(query.model ?? "");
  return {
    ...describeForm(schema, { name, doc, fields: query.parameters.fields }),
    ...(owner && {
      name: `${owner.name}.${name}`,
      label: `${labelOf(owner.name)} · ${labelOf(name)}`,
    }),
    owner: owner?.repository ?? "queries",
    method: name,
    row: result.form === "count" ? undefined : describeForm(schema, { name, ...result.row }),
    writes: Object.values(query.statements).some((each) => each.some(({ write }) => write)),
    native: query.native,
  };
}

/** `@@title`, or else what a person would know the row by. */
function titleFields({ title, columns }: Model | View): readonly ColumnField[] {
  if (title) return title.encrypted ? [] : [title];
  const texts = columns.filter(
    ({ type, path, encrypted, secret, form }) =>
      type.kind === "string" &&
      path.length === 1 &&
      !encrypted &&
      !secret &&
      !form.hidden &&
      !form.readonly,
  );
  const usual = TITLE_NAMES.map((names) =>
    names.flatMap((wanted) => texts.filter(({ name }) => name === wanted)),
  ).find((found, at) => found.length === TITLE_NAMES[at]?.length);
  return usual ?? texts.filter(({ form }) => !form.multiline).slice(0, 1);
}

function referrersByModel({ models }: Schema): Map<string, data.Referrer[]> {
  const referrers = new Map<string, data.Referrer[]>();
  for (const child of models.values()) {
    for (const { reference, ...key } of enforcedReferences(child)) {
      const otherSide = models
        .get(key.target)
        ?.relations.find(
          (each) =>
            (each.kind === "one" || each.kind === "many") &&
            each.target === child.name &&
            String(namesOf(each.targetFields)) === String(reference.fields),
        );
      const role = reference.label === labelOf(key.target) ? "" : ` (${reference.label})`;
      const referrer: data.Referrer = {
        ...reference,
        label: otherSide
          ? labelled(otherSide, otherSide.form.label).label
          : labelOf(child.name) + role,
        model: child.name,
        onDelete: key.onDelete,
        deferred: key.deferred,
        hidden: otherSide?.form.hidden === true,
      };
      append(referrers, key.target, referrer);
    }
  }
  return referrers;
}

/** The database enforces foreign keys, and the runtime those that lead into another store. */
function enforcedReferences(
  model: Model,
): (Pick<ForeignKey, "target" | "onDelete"> & { deferred?: boolean; reference: FormReference })[] {
  const acrossStores = model.relations.filter(({ name }) => model.storeReferences?.includes(name));
  return [
    ...model.foreignKeys.map((key) => ({ ...key, reference: referenceOf(model, key) })),
    ...acrossStores.map((relation) => ({
      target: relation.target,
      onDelete: "restrict" as const,
      reference: describeReference(relation as DirectRelation),
    })),
  ];
}

function linksOf({ models }: Schema, model: Model | View): data.Link[] {
  return model.relations.flatMap((relation) => {
    if (relation.kind !== "through" || relation.form.hidden) return [];
    const join = models.get(relation.through) as Model;
    return {
      ...labelled(relation, relation.form.label),
      through: join.name,
      from: referenceOf(join, relation.from),
      to: referenceOf(join, relation.to),
    };
  });
}

/** Every foreign key makes a relation. */
function referenceOf({ relations }: Model, key: ForeignKey): FormReference {
  const relation = relations.find(
    (each) =>
      each.kind === "reference" &&
      each.target === key.target &&
      String(namesOf(each.fields)) === String(namesOf(key.fields)),
  );
  return describeReference(relation as DirectRelation);
}
