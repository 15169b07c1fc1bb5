import { columnDefaultOf } from "../../schema/defaults.js";
import { constantOf } from "../../schema/expression-tools.js";
import type { TableLayout } from "../../schema/query-tree.js";
import type { ColumnField, Model } from "../../schema/schema.js";
import type { Value } from "../expressions/context.js";
import { STRING } from "../expressions/types.js";
import { defaultOf, nullFor } from "./assignments.js";
import type { QueryContext } from "./context.js";
import { columnIn } from "./sources.js";

export function layoutOf(model: Model, context: QueryContext): TableLayout {
  return {
    columns: model.columns.map((field) => ({
      expression: columnIn(model.table, field),
      fallback: fallbackOf(field, context),
      computed: field.computed,
      auto: Boolean(field.auto),
    })),
    key: model.kind === "single" ? [] : model.key?.fields.map(({ column }) => column),
  };
}

function fallbackOf(field: ColumnField, context: QueryContext): Value | undefined {
  const value = field.encrypted ? undefined : columnDefaultOf(field);
  if (!value) return nullFor(field);
  if (value.kind !== "sql") return defaultOf({ ...field, default: value }, context);
  const { type, nullable, stored = "iso" } = field;
  const operands = [constantOf(value.text, STRING)];
  return stored === "iso" ? { kind: "call", name: "sql", operands, type, nullable } : undefined;
}
