import { spellName } from "../../../grammar/index.js";
import { lowerCamelCase } from "../../check/naming/case.js";
import type { DraftField, DraftIndex, DraftModel, DraftReference } from "../draft.js";
import { NameScope, typeName } from "../names.js";
import { prismaName } from "./constraints.js";
import type { Importing } from "./fields.js";
import { PrismaError, type Field } from "./syntax.js";

/** One of the two fields of a relation. */
export interface Side {
  readonly model: DraftModel;
  readonly field: Field;
}

/** The model for the table that Prisma keeps behind an implicit many-to-many relation. */
export function joinModel(
  importing: Importing,
  relation: string | undefined,
  [a, b]: readonly [Side, Side],
  models: readonly DraftModel[],
): DraftModel {
  const title = relation ?? `${a.model.name}To${b.model.name}`;
  const table = prismaName(importing, [`_${title}`], "");
  const toA = referenceTo(importing, a, table, "A", a.model === b.model);
  const toB = referenceTo(importing, b, table, "B", a.model === b.model);
  const fields = [...toA.fields, ...toB.fields];
  const key = { name: prismaName(importing, [table], "_AB_pkey"), fields };
  const pairs = plainIndex(prismaName(importing, [table], "_AB_unique"), fields, true);
  // Prisma 6 gave these tables a key on some databases. Its migrations show whether this one has it.
  const { history, provider } = importing;
  const hasKey =
    history.includes(key.name) || (provider.joinTableHasKey && !history.includes(pairs.name!));
  const names = new NameScope([...importing.blocks.keys(), ...models.map(({ name }) => name)]);
  const join: DraftModel = {
    kind: "model",
    name: names.take(typeName(title), `${typeName(title)}Link`),
    table,
    fields,
    key: hasKey ? key : undefined,
    indexes: [
      ...(hasKey ? [] : [pairs]),
      plainIndex(prismaName(importing, [table], "_B_index"), toB.fields, false),
    ],
    checks: [],
    references: [toA, toB],
    manyToMany: [],
  };
  a.model.manyToMany.push({ name: a.field.name, doc: a.field.doc, join, from: toA, to: toB });
  b.model.manyToMany.push({ name: b.field.name, doc: b.field.doc, join, from: toB, to: toA });
  return join;
}

function referenceTo(
  importing: Importing,
  { model, field }: Side,
  table: string,
  column: string,
  isToItself: boolean,
): DraftReference {
  const [id, more] = model.key?.fields ?? [];
  if (!id || more) {
    throw new PrismaError(
      `${field.place}: an implicit many-to-many needs \`${model.name}\` to have one \`@id\``,
    );
  }
  const relation = isToItself ? column.toLowerCase() : lowerCamelCase(model.name);
  const { type, sqlType, native, stored } = id;
  return {
    name: prismaName(importing, [table], `_${column}_fkey`),
    fields: [
      {
        name: `${relation}Id`,
        column,
        type,
        sqlType,
        native,
        stored,
        optional: false,
        defaults: [],
        computed: [],
      },
    ],
    target: model,
    targetFields: [id],
    onDelete: "cascade",
    onUpdate: "cascade",
    deferred: false,
    enforced: importing.hasForeignKeys,
    relation,
  };
}

function plainIndex(name: string, fields: readonly DraftField[], unique: boolean): DraftIndex {
  const parts = fields.map((field) => spellName(field.name));
  return { name, unique, fields, parts: fields, spellings: [{ parts }] };
}
