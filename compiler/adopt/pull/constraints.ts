import { spellName } from "../../../grammar/index.js";
import type { CatalogIndex, CatalogTable } from "../../contracts/catalog.js";
import type { DraftField, DraftIndex, DraftModel } from "../draft.js";
import type { Pulling } from "./fields.js";
import { SqlText } from "./sql-text.js";

/** Gives the name to keep for a key, a check or a foreign key. */
export type Namer = (name: string | undefined) => string | undefined;

export function fieldsOf(fields: readonly DraftField[], columns: readonly string[]): DraftField[] {
  return columns.flatMap((name) => fields.find(({ column }) => column === name) ?? []);
}

export function addChecks(
  pulling: Pulling,
  model: DraftModel,
  table: CatalogTable,
  namer: Namer,
): void {
  const implied = model.fields.map((field) => pulling.impliedChecks.get(field));
  for (const check of table.checks.filter((each) => !implied.includes(each))) {
    const text = new SqlText(check.expression, pulling.source);
    model.checks.push({
      name: namer(check.name),
      fields: text.fieldsAmong(model.fields),
      spellings: text.spellings(model.fields),
    });
  }
}

export function addIndexes(pulling: Pulling, model: DraftModel, table: CatalogTable): void {
  for (const index of table.indexes) {
    const collated = index.parts.some(({ collation }) => collation !== undefined);
    const { method } = index;
    const traits = [
      ...index.traits,
      ...(collated ? ["a collation of its own"] : []),
      ...(method && !pulling.source.indexMethods.includes(method) ? [method] : []),
    ];
    if (traits.length === 0) model.indexes.push(indexOf(pulling, model, index));
    else {
      const reason = `the schema has no words for it (${traits.join(", ")})`;
      pulling.remarks.leftOut.push(`index ${index.name} of ${table.name}: ${reason}`);
    }
  }
}

function indexOf({ source }: Pulling, { fields }: DraftModel, index: CatalogIndex): DraftIndex {
  const textOf = (sql: string): SqlText => new SqlText(sql, source);
  const parts = index.parts.map(({ column }) => fields.find((field) => field.column === column));
  const partSpellings = index.parts.map(({ expression, descending }, place) => {
    const field = parts[place];
    const spellings = field ? [spellName(field.name)] : textOf(expression).spellings(fields);
    return spellings.map((text) => (descending ? `${text} desc` : text));
  });
  const conditions =
    index.where === undefined ? [undefined] : textOf(index.where).spellings(fields);
  const lists = [0, ...(parts.includes(undefined) ? [-1] : [])].map((choice) =>
    partSpellings.map((spellings) => spellings.at(choice)!),
  );
  return {
    // Where a constraint's name does not count, its index has one that the database made up.
    name: index.constraint && !source.needsConstraintNames ? undefined : index.name,
    unique: index.unique,
    fields: index.parts.flatMap(
      ({ expression }, place) => parts[place] ?? textOf(expression).fieldsAmong(fields),
    ),
    parts,
    spellings: lists.flatMap((list) => conditions.map((where) => ({ parts: list, where }))),
    method: index.method,
    operators: index.operators,
  };
}
