import type { Refusal } from "../../contracts/capabilities.js";
import { isInteger } from "../../schema/expression-numbers.js";
import { columnsOf, nodesOf, partColumns } from "../../schema/expression-tools.js";
import type { Expression } from "../../schema/expression.js";
import type { ColumnField, Enum, ForeignKey, Model } from "../../schema/schema.js";
import { enumTwins } from "./enum-twins.js";
import { writesColumns } from "./layout.js";
import { isUnfitName, UNFIT_NAME } from "./names.js";
import { sizeRefusals } from "./sizes.js";

type Finding = Omit<Refusal, "model">;

const MOST_DECIMALS = 30;
const MOST_INDEXES = 64;
const OWN_INDEX_NAMES = ["PRIMARY", "GEN_CLUST_INDEX"];

/** What MySQL or MariaDB would refuse when the tables are made. */
export function refusals(
  models: ReadonlyMap<string, Model>,
  enums: ReadonlyMap<string, Enum>,
): Refusal[] {
  return [...models.values()].flatMap((model) =>
    [
      ...model.columns.flatMap((field) => fieldRefusals(field, model)),
      ...model.columns.flatMap((field) => enumRefusals(field, enums)),
      ...model.foreignKeys.flatMap((key) => foreignKeyRefusals(key, model)),
      ...indexRefusals(model),
      ...nameRefusals(model),
      ...sizeRefusals(model),
    ].map((finding) => ({ model, ...finding })),
  );
}

/** A finding for each reason that holds. */
function about(subject: Finding["subject"], ...reasons: [unknown, string, string][]): Finding[] {
  return reasons.flatMap(([holds, limit, remedy]) => (holds ? { subject, limit, remedy } : []));
}

function fieldRefusals(field: ColumnField, model: Model): Finding[] {
  const { type, column } = field;
  const isIndexed =
    model.key?.fields.includes(field) || model.indexes.flatMap(partColumns).includes(column);
  return about(
    field,
    [
      type.kind === "list" && isIndexed,
      "cannot index a `list` value",
      "Keep its items in a model of their own.",
    ],
    [
      type.kind === "decimal" && type.scale > MOST_DECIMALS,
      `cannot hold more than ${MOST_DECIMALS} decimals`,
      "Use a smaller scale.",
    ],
    [
      isUnfitName(column) || isUnfitName(model.table),
      UNFIT_NAME,
      "Give another with `@column` or `@@table`.",
    ],
    [
      field.auto && reads([...checksOf(model), ...formulasOf(model), ...hiddenOf(model)], [field]),
      "lets no check, computed field, expression index or partial unique index read an `@auto` field",
      "Leave the field out of it, or remove `@auto`.",
    ],
  );
}

function enumRefusals(field: ColumnField, enums: ReadonlyMap<string, Enum>): Finding[] {
  const { type, collation, native } = field;
  if (type.kind !== "enum" || native?.mysql !== undefined || typeof collation !== "object")
    return [];
  const values = enums.get(type.name)?.members.map(({ value }) => value) ?? [];
  const twins = enumTwins(values, collation.mysql ?? "");
  return about(field, [
    twins,
    `takes the values \`${twins?.join("` and `")}\` of \`${type.name}\` for one, under \`${collation.mysql}\``,
    "Give one of the members another `@value`.",
  ]);
}

function foreignKeyRefusals(key: ForeignKey, model: Model): Finding[] {
  const { fields, targetFields, onDelete, onUpdate } = key;
  const searched = fields.some(({ column }) => model.search?.columns.includes(column));
  const collation = ({ collation }: ColumnField): string | undefined =>
    typeof collation === "object" ? collation.mysql : collation;
  return about(
    key.name,
    [key.deferred, "cannot defer a reference", "Remove `deferred:`."],
    [
      onDelete === "setDefault" || onUpdate === "setDefault",
      "has no `setDefault` action",
      "Choose another action.",
    ],
    [
      writesColumns(key) && reads(checksOf(model), fields),
      "lets no check read a field that `setNull` or `onUpdate: cascade` writes to",
      "Choose another action, or leave the field out of the check.",
    ],
    [
      (writesColumns(key) || onDelete === "cascade") &&
        (searched || reads(formulasOf(model), fields)),
      "lets no computed field or search read a reference that has `cascade` or `setNull`",
      "Choose another action, or leave the field out of it.",
    ],
    [
      onUpdate === "cascade" && targetFields.some(({ computed }) => computed),
      "cannot pass on a change of a computed field with `onUpdate: cascade`",
      "Remove `onUpdate:`, or refer to a stored field.",
    ],
    [
      fields.some((field, place) => collation(field) !== collation(targetFields[place] ?? field)),
      "needs the same collation at both ends of a reference",
      "Give both fields the same `@collate`.",
    ],
    [
      fields.some(
        (field, place) => integerType(field) !== integerType(targetFields[place] ?? field),
      ),
      "needs the same integer type at both ends of a reference",
      "Give both fields the same `@native`.",
    ],
  );
}

function integerType({ type, native }: ColumnField): string | undefined {
  if (!isInteger(type)) return undefined;
  return (native?.mysql ?? (type.kind === "int" ? "int" : "bigint"))
    .toLowerCase()
    .replace(/\s*\(\d+\)/, "")
    .replace(/( unsigned)? zerofill/, " unsigned")
    .replace("integer", "int");
}

function indexRefusals({ indexes, key, search }: Model): Finding[] {
  const others = Number(key !== undefined) + Number(search !== undefined);
  return indexes.flatMap(({ name, unique, parts, where }, place) =>
    about(
      name,
      [
        OWN_INDEX_NAMES.includes(name.toUpperCase()),
        `keeps the name \`${name.toUpperCase()}\` for keys`,
        "Choose another.",
      ],
      [
        place + others === MOST_INDEXES,
        `cannot have more than ${MOST_INDEXES} indexes on a table`,
        "Use fewer.",
      ],
      [
        unique && where && parts.length === 16,
        "cannot index more than 15 columns of some of the rows",
        "Use fewer fields.",
      ],
    ),
  );
}

function nameRefusals({ table, columns, indexes, checks, foreignKeys }: Model): Finding[] {
  // Derived names would repeat what has been said of these.
  if (isUnfitName(table) || columns.some(({ column }) => isUnfitName(column))) return [];
  return [...indexes, ...checks, ...foreignKeys].flatMap(({ name }) =>
    about(name, [isUnfitName(name), UNFIT_NAME, "Choose another `name:`."]),
  );
}

function checksOf({ checks }: Model): Expression[] {
  return checks.map(({ expression }) => expression);
}

function formulasOf({ columns }: Model): Expression[] {
  return columns.flatMap(({ computed }) => computed ?? []);
}

/** What the hidden columns behind indexes compute. */
function hiddenOf({ indexes }: Model): Expression[] {
  return indexes.flatMap(({ unique, parts, where }) => [
    ...parts.map(({ expression }) => expression).filter((part) => nodesOf(part).length > 1),
    ...(unique && where ? [where] : []),
  ]);
}

function reads(expressions: readonly Expression[], fields: readonly ColumnField[]): boolean {
  const names = new Set(expressions.flatMap(columnsOf));
  return fields.some(({ column }) => names.has(column));
}
