import type { ast } from "../../../grammar/index.js";
import { elementOf, shapeOf } from "../../schema/describe-type.js";
import type { ColumnField } from "../../schema/schema.js";
import { shorten } from "../../schema/shorten.js";
import type {
  Collation,
  DatetimeStorage,
  DefaultValue,
  PerTarget,
  Target,
} from "../../schema/types.js";
import type { Mutable } from "../../util/collections.js";
import { signatureOf } from "../language/index.js";
import { TARGETS } from "../language/parameters.js";
import { derivedName, readChosenName } from "../naming/database-names.js";
import type { Attribute, Attributes } from "../state/attributes.js";
import type { FieldSource } from "../state/block.js";
import type { Context } from "../state/context.js";
import type { ResolvedValue } from "../type-references.js";
import { readFieldValue } from "../values/field-values.js";
import { invalidValue } from "../values/invalid.js";
import { readRules } from "../values/rules.js";

/** Words, quoted names, one level of sizes or texts, and `[]`: nothing that could end the line. */
const SQL_TYPE =
  /^(?=[\p{L}_"])(?:[\p{L}\p{N}_ .]|"[^"\p{Cc}]+"|\((?:[\p{L}\p{N}_ ,+]|-(?=\d)|'[^'\\\p{Cc}]*')*\)|\[\d*\])+$/u;
const COLLATION = /^[^\p{Cc}\p{Cs}]+$/u;

export function readColumn(
  context: Context,
  { node, attributes, basics }: FieldSource,
  { type, scalar }: ResolvedValue,
): ColumnField {
  const chosen = readChosenName(context, attributes.argument("@column"));
  const stored = attributes.text<DatetimeStorage>("@stored");
  const native = readPerTarget(
    context,
    attributes.get("@native"),
    SQL_TYPE,
    "the name of a SQL type",
  );
  const collation = readCollation(context, attributes.get("@collate"));
  const field: Mutable<ColumnField> = {
    kind: "column",
    ...basics,
    column: chosen?.text ?? shorten(derivedName(context, basics.name)),
    type,
    ...(scalar !== undefined && { scalar }),
    nullable: basics.optional,
    auto: attributes.has("@auto"),
    ...(native && { native }),
    ...(collation && { collation }),
    ...(stored && { stored }),
    encrypted: attributes.has("@encrypted"),
    ...(attributes.has("@secret") && { secret: true }),
    rules: readRules(context, attributes, { name: basics.name, type }),
  };
  if (node.default) readDefault(context, node.default, field, attributes);
  readColumnDefault(context, field, attributes);
  applyCollationSettings(context, field);
  const isInDoubt = node.broken || attributes.failed.length > 0;
  if (isInDoubt || node.default || attributes.has("@computed")) {
    context.project.filledFields.add(field.location);
  }
  return field;
}

function readDefault(
  context: Context,
  node: ast.Expression,
  field: Mutable<ColumnField>,
  attributes: Attributes,
): void {
  const [rival] = attributes.all("@auto", "@computed");
  if (rival) return context.conflict(node, `\`${rival.spec.name}\``, "A default");
  const value = readOrPostpone(context, node, field, `The default of \`${field.name}\``);
  const isNull = node.kind === "null" && value?.kind === "constant" && value.value === null;
  if (value && !isNull) field.default = value;
}

/**
 * Inside a `type`, a document's own type may not have been checked yet, so its value is filled in
 * later. Copies of the field that are made meanwhile share that object.
 */
function readOrPostpone(
  context: Context,
  node: ast.Expression,
  field: ColumnField,
  subject: string,
): DefaultValue | undefined {
  const { openTypes, afterTypes } = context.project;
  const read = (): DefaultValue | undefined => readFieldValue(context, node, field, subject);
  const isDocument = shapeOf(field) !== undefined && node.kind !== "null" && node.kind !== "call";
  if (!isDocument || openTypes.length === 0) return read();
  const pending: DefaultValue = { kind: "constant", value: null };
  afterTypes.push(() => Object.assign(pending, read()));
  return pending;
}

function readColumnDefault(
  context: Context,
  field: Mutable<ColumnField>,
  attributes: Attributes,
): void {
  const node = attributes.argument("@columnDefault");
  if (!node) return;
  if (field.default?.kind === "sql") {
    return context.conflict(node, "`sql(...)`", "`@columnDefault`");
  }
  const subject = `The column default of \`${field.name}\``;
  const value = node.kind === "null" ? null : readOrPostpone(context, node, field, subject);
  if (value?.kind === "id") invalidValue(context, node, "A database cannot make this kind of id");
  else if (value !== undefined) field.columnDefault = value;
}

/** A column of a `@native` type gets no collation from us, and so has the database's. */
function leaveUncollated({ project }: Context, field: Mutable<ColumnField>): void {
  const element = elementOf(field.type);
  if (element.kind !== "string" || field.collation || field.encrypted) return;
  for (const target of project.settings.targets) {
    const text = project.dialects[target].capabilities.uncollatedText?.(
      element.length,
      field.type.kind === "list",
    );
    if (text !== undefined) field.native = { [target]: text, ...field.native };
  }
}

function applyCollationSettings(context: Context, field: Mutable<ColumnField>): void {
  const { settings, dialects } = context.project;
  if (settings.collation === "database") leaveUncollated(context, field);
  for (const target of settings.targets) {
    const collation = dialects[target].capabilities.usualCollation?.(field, settings);
    if (collation) field.collation = collation;
  }
}

function readCollation(context: Context, attribute: Attribute | undefined): Collation | undefined {
  const portable = attribute?.arguments.text<"nocase">("collation");
  if (!attribute || !portable) {
    return readPerTarget(context, attribute, COLLATION, "the name of a collation");
  }
  if (TARGETS.some((target) => attribute.arguments.node(target))) {
    context.conflict(attribute.node, "`nocase`", "A collation for one target");
  }
  return portable;
}

function readPerTarget(
  context: Context,
  attribute: Attribute | undefined,
  pattern: RegExp,
  expected: string,
): PerTarget<string> | undefined {
  if (!attribute) return undefined;
  const { spec, head, node } = attribute;
  if (node.arguments.length === 0) {
    const parameters = { owner: spec.name, name: "target", signature: signatureOf(spec) };
    context.report("missing-argument", head, parameters);
  }
  const texts: Partial<Record<Target, string>> = {};
  for (const target of TARGETS) {
    const text = attribute.arguments.text(target)?.trim();
    if (text === undefined) continue;
    if (pattern.test(text)) texts[target] = text;
    else context.report("invalid-argument", attribute.arguments.node(target)!, { expected });
  }
  return Object.keys(texts).length > 0 ? texts : undefined;
}
