import type { Refusal } from "../../contracts/capabilities.js";
import type { ColumnField, ForeignKey, Index, Model } from "../../schema/schema.js";
import { cascadeRefusals } from "./cascades.js";
import { knownTerms, whereTerms, type Formulas } from "./filters.js";
import { keyedType, LONGEST_NVARCHAR } from "./sql/types.js";

type Reason = readonly [limit: string, remedy: string] | undefined;

export function refusals(models: ReadonlyMap<string, Model>): Refusal[] {
  const own = [...models.values()].flatMap((model) => {
    const refuse = (subject: Refusal["subject"], reason: Reason): Refusal[] =>
      reason ? [{ model, subject, limit: reason[0], remedy: reason[1] }] : [];
    const [, ...numbered] = model.columns.filter(({ auto }) => auto);
    return [
      ...numbered.flatMap((field) =>
        refuse(field, ["can number only one column of a table", "Remove this `@auto`."]),
      ),
      ...(model.key?.fields ?? []).flatMap((field) => refuse(field, unkeyable(field))),
      ...model.indexes.flatMap((index) => refuse(index.name, indexFault(index, model))),
      ...model.foreignKeys.flatMap((key) => refuse(key.name, referenceFault(key))),
    ];
  });
  return [...own, ...cascadeRefusals(models)];
}

function unkeyable({ name, type, native }: ColumnField): Reason {
  if (native?.sqlserver !== undefined) return undefined;
  if (type.kind === "list") return [`cannot index the list \`${name}\``, "Remove the index."];
  if (type.kind !== "string" || (type.length ?? 0) <= LONGEST_NVARCHAR) return undefined;
  return [
    `cannot index \`${name}\`, which may be longer than ${LONGEST_NVARCHAR} characters`,
    "Make it shorter, or index a part of it with `substr`.",
  ];
}

function indexFault(index: Index, { columns, softDelete }: Model): Reason {
  const fieldOf = (name: string): ColumnField | undefined =>
    columns.find(({ column }) => column === name);
  const formulas: Formulas = (name) => fieldOf(name)?.computed;
  const unfit = index.parts
    .map(({ expression }) => expression.kind === "column" && fieldOf(expression.column))
    .map((field) => (field ? unkeyable(field) : undefined))
    .find(Boolean);
  if (unfit || !index.unique) return unfit;
  if (!whereTerms(index, formulas)) {
    if (softDelete?.nullable && softDelete.type.kind === "bool") {
      return [
        "cannot leave deleted rows out of a unique index when an optional `bool` marks them",
        `Make \`${softDelete.name}\` required.`,
      ];
    }
    return [
      "can filter a unique index only by comparing stored fields with constants, joined by `and`",
      "Simplify the condition. `in` and `is null` work too.",
    ];
  }
  if (knownTerms(index, formulas)) return undefined;
  return [
    "takes nulls for equal in a unique index, and cannot tell from the fields when this one has one",
    "Index a value that is never null, or that is null only where a field is.",
  ];
}

function referenceFault({
  fields,
  targetFields,
  onDelete,
  onUpdate,
  deferred,
}: ForeignKey): Reason {
  if (deferred) return ["cannot defer a reference", "Remove `deferred:`."];
  const optional = targetFields.find(({ nullable }) => nullable);
  if (optional) {
    return [
      `cannot refer to \`${optional.name}\`: the unique index of an optional field is a filtered one`,
      "Make it required, or refer to the key.",
    ];
  }
  const sizeOf = ({ type, native }: ColumnField): string =>
    native?.sqlserver?.toLowerCase() ?? JSON.stringify(keyedType(type));
  const other = fields.find(
    (field, place) =>
      field.type.kind === "string" &&
      (field.native?.sqlserver === undefined) ===
        (targetFields[place]!.native?.sqlserver === undefined) &&
      sizeOf(field) !== sizeOf(targetFields[place]!),
  );
  if (other) {
    return [
      `cannot have \`${other.name}\` refer to text of another length`,
      "Give both fields the same length.",
    ];
  }
  const actions = [onUpdate, onDelete === "cascade" ? "noAction" : onDelete];
  const writes = actions.some((action) => action !== "noAction" && action !== "restrict");
  const fixed = writes && fields.find(({ auto, computed }) => auto || computed);
  if (!fixed) return undefined;
  return [
    `cannot have a reference's action change \`${fixed.name}\`, which the database fills`,
    "Remove the action.",
  ];
}
