import { lossyCharacterSet } from "../schema/character-set.js";
import { elementOf, isMicroseconds } from "../schema/describe-type.js";
import type { DerivedField, RowShape } from "../schema/query.js";
import type { ColumnField, Field } from "../schema/schema.js";
import { access, blockObject, inlineObject, objectKey, quote, recordEntry } from "./code/text.js";
import type { Context } from "./context.js";
import { definitionParts } from "./value-definitions.js";

export function fieldDefinitions(
  context: Context,
  fields: readonly Field[],
  ofTable = false,
): string {
  // An object forgets where a name such as `2024` was written, and rows are mapped by position.
  const numbered = fields.some(({ name }) => /^\d+$/.test(name));
  return blockObject(
    fields.map((field, at) =>
      recordEntry(
        field.name,
        fieldDefinition(context, field, numbered && `position: ${at}`, ofTable),
      ),
    ),
  );
}

function fieldDefinition(
  context: Context,
  field: Field,
  position: string | false,
  ofTable: boolean,
): string {
  if (field.kind === "ignored") return inlineObject([position, "ignored: true"]);
  if (field.kind === "embedded") {
    const fields = fieldDefinitions(context, field.fields, ofTable);
    return blockObject([position, field.optional && "optional: true", `fields: ${fields}`]);
  }
  const generated = generatedBy(field);
  const characterSet = field.type.kind === "string" ? lossyCharacterSet(field) : undefined;
  return inlineObject([
    position,
    `column: ${quote(field.column)}`,
    ...definitionParts(context, field),
    ofTable && finerOn(context, field),
    numbersAmongText(context, field),
    generated && `generated: ${quote(generated)}`,
    field.default?.kind === "sql" && `sqlDefault: ${quote(field.default.text)}`,
    field.collation === "nocase" && "nocase: true",
    isUncollated(field) && "uncollated: true",
    characterSet !== undefined && `characterSet: ${quote(characterSet)}`,
    isUnscaled(field) && "unscaled: true",
    isVerbatim(field) && "verbatim: true",
    field.encrypted && `encrypted: ${quote(cipherLabel(context, field))}`,
    field.secret === true && "secret: true",
  ]);
}

/** Says where a `datetime` may be stored with more than its `Date` shows. */
function finerOn({ schema, dialects }: Context, field: ColumnField): string | false {
  const element = elementOf(field.type);
  if (element.kind !== "datetime" || isMicroseconds(element)) return false;
  const targets = schema.settings.targets.filter(
    (target) => !field.encrypted && (dialects[target].capabilities.secondDigits?.(field) ?? 3) > 3,
  );
  return `finerOn: [${targets.map(quote).join(", ")}]`;
}

function numbersAmongText({ schema, dialects }: Context, field: DerivedField): string | false {
  const { kind } = field.type;
  if (kind !== "string" && kind !== "float") return false;
  const [kept] = schema.settings.targets.flatMap(
    (target) => dialects[target].capabilities.numbersAmongText?.(field.origin ?? field) ?? [],
  );
  const matters = kind === "string" || kept === "apart";
  return kept !== undefined && matters && `numbers: ${quote(kept)}`;
}

function isVerbatim({ type, native }: ColumnField): boolean {
  if (type.kind === "time") return native?.sqlite !== undefined;
  const keepsText = (name: string | undefined): boolean =>
    name !== undefined && !/^jsonb/i.test(name);
  return elementOf(type).kind === "json" && Object.values(native ?? {}).some(keepsText);
}

function isUnscaled({ type, native }: ColumnField): boolean {
  const isBare = /^(numeric|decimal)(\[\])?$/i.test(native?.postgres ?? "");
  return isBare && elementOf(type).kind === "decimal";
}

function isUncollated({ type, native, collation }: ColumnField): boolean {
  const hasOwn = collation === "nocase" || collation?.postgres !== undefined;
  return type.kind === "string" && native?.postgres !== undefined && !hasOwn;
}

/** A column of a view or a result has the label of the field that it comes from. */
function cipherLabel({ schema, options }: Context, derived: DerivedField): string {
  const field = derived.origin ?? derived;
  const model = [...schema.models.values()].find(({ columns }) => columns.includes(field));
  return options.cipherLabels?.get(field) ?? `${model?.table}.${field.column}`;
}

function generatedBy(field: ColumnField): string | undefined {
  if (field.computed) return "always";
  if (field.auto) return "auto";
  return field.default?.kind === "sql" ? "default" : undefined;
}

export function rowMapper(model: RowShape): string {
  const members = model.fields.flatMap((field) => {
    if (field.kind === "ignored") return [];
    const raw = field.kind === "column" ? `row[${model.columns.indexOf(field)}]` : "row";
    return `${objectKey(field.name)}: ${access("read", field.name)}(${raw})`;
  });
  return members.length === 0 ? "() => () => ({})" : `(read) => (row) => (${blockObject(members)})`;
}
