import { spellName, type ast } from "../../../grammar/index.js";
import { columnDefaultOf } from "../../schema/defaults.js";
import type { Join } from "../../schema/query-tree.js";
import type { ColumnField, Field, Model } from "../../schema/schema.js";
import { allPresent } from "../../util/collections.js";
import { allHave } from "../expressions/constructs.js";
import { fail, placed } from "../expressions/context.js";
import { answersTo, mapLeaves } from "../expressions/scope.js";
import { columnsIn } from "../state/block.js";
import {
  assignSlot,
  boundTo,
  checkAssigned,
  checkTargets,
  defaultOf,
  toAssignments,
  type FieldValue,
  type Settable,
} from "./assignments.js";
import { checkWith } from "./common-tables.js";
import { enter, within, type QueryContext } from "./context.js";
import { checkOnConflict } from "./on-conflict.js";
import { valuesOf } from "./outputs.js";
import { checkSelect } from "./select.js";
import { derivedSlots } from "./sources.js";
import { layoutOf } from "./table-layout.js";
import {
  checkResolution,
  checkReturning,
  checkTarget,
  toFollow,
  type CheckedStatement,
  type Target,
} from "./writes.js";

interface NewRows {
  readonly rows: FieldValue[][];
  readonly from?: Join;
}

export function checkInsert(
  written: ast.Insert,
  outer: QueryContext,
): CheckedStatement | undefined {
  const { tables, context } = checkWith(written, outer);
  const target = checkTarget(written, context);
  if (!target) return undefined;
  const node = withoutNullId(written, target);
  enter(node, { sources: [target] }, context);
  if (node.columns && (node.columns.length === 0 || !node.source)) {
    return fail(context, node.table, "invalid-clause", {
      problem: node.source ? "This insert names no field" : "`default values` takes no fields",
      remedy: `For a row of defaults, write \`insert into ${spellName(node.table.name.text)} default values\`.`,
    });
  }
  const model = target.table;
  const fields = node.columns
    ? allPresent(checkTargets(node.columns, target, "insert", context))
    : node.source
      ? settableFields(model)
      : [];
  const given =
    fields && (node.columns || !target.broken) ? checkNewRows(node, fields, context) : undefined;
  const added = fields && completion(node, model, fields.flatMap(columnsIn), context);
  const conflict =
    node.onConflict &&
    checkOnConflict(node.onConflict, target, fields?.flatMap(columnsIn) ?? [], context);
  // `on conflict do nothing` is what the other databases have of `or ignore`.
  const isTranslated =
    node.or === "ignore" && !conflict && node.source && !allHave("or ignore", context);
  const or = isTranslated ? undefined : checkResolution(node, target, context);
  const followed = toFollow([...(given?.rows.flat() ?? []), ...(conflict?.values ?? [])]);
  const returned = checkReturning(node, target, conflict?.values ?? [], followed, context);
  if (!given || !added || !returned || (node.onConflict && !conflict)) return undefined;

  const rows = given.rows.map((row) => toAssignments([...row, ...added]));
  if (node.onConflict && rows[0]!.length === 0) {
    return fail(context, node.onConflict, "invalid-clause", {
      problem: "`on conflict` needs an insert that gives some value",
    });
  }
  const { returning, outputs, follow } = returned;
  return {
    statement: {
      kind: "insert",
      with: tables,
      table: model.table,
      layout: layoutOf(model, context),
      rows,
      from: given.from,
      or,
      onConflict: isTranslated ? { columns: [], set: [] } : conflict?.clause,
      returning,
    },
    write: {
      tables: [model.table],
      operation:
        or === "replace" ? "unknown" : node.onConflict?.action === "update" ? "upsert" : "insert",
      follow,
      single: context.writesOneRow,
    },
    certain: !given.from && !node.onConflict && node.or !== "ignore",
    outputs,
  };
}

/** A `null` for an `@auto` field asks the database for a value, as leaving the field out does. */
function withoutNullId(node: ast.Insert, { slots, table }: Target): ast.Insert {
  const { source, range } = node;
  const auto = slots.find(({ declared }) => (declared as Partial<ColumnField>).auto);
  const columns =
    node.columns ??
    settableFields(table).map(({ name: text }): ast.Reference => ({
      kind: "reference",
      path: [{ kind: "name", text, quoted: true, range }],
      range,
    }));
  const at = columns.findIndex(({ path }) => auto && answersTo(auto, path[0].text));
  if (source?.kind !== "values" || columns.length < 2) return node;
  if (!source.rows.every(({ items }) => items[at]?.kind === "null")) return node;
  const rows = source.rows.map((row) => ({ ...row, items: row.items.toSpliced(at, 1) }));
  return { ...node, columns: columns.toSpliced(at, 1), source: { ...source, rows } };
}

/** What an insert with no list of fields gives: those that are written in the model. */
function settableFields({ fields, audit, softDelete }: Model): Settable[] {
  const managed: unknown[] = [softDelete, ...Object.values(audit ?? {})];
  return fields.filter(
    (field): field is Settable =>
      field.kind === "embedded" ||
      (field.kind === "column" && !field.computed && !managed.includes(field)),
  );
}

function checkNewRows(
  { source }: ast.Insert,
  fields: readonly Settable[],
  context: QueryContext,
): NewRows | undefined {
  if (!source) return { rows: [[]] };
  const wrongCount = (node: ast.NodeBase, what: string, actual: number): undefined =>
    fail(context, node, "column-count-mismatch", { what, expected: fields.length, actual });

  if (source.kind === "values") {
    const rows = allPresent(
      source.rows.map((row) => {
        if (row.items.length !== fields.length)
          return wrongCount(row, "This row", row.items.length);
        return allPresent(
          row.items.map((item, index) =>
            checkAssigned(fields[index]!, item, within(context, "`values`")),
          ),
        )?.flat();
      }),
    );
    return rows && rows.length > 0 ? { rows } : undefined;
  }

  const found = checkSelect(
    source,
    context,
    fields.map((field) => (field.kind === "column" ? field.type : undefined)),
  );
  if (!found) return undefined;
  if (found.slots.length !== fields.length)
    return wrongCount(source, "This `select`", found.slots.length);
  const alias = context.aliases.take("found");
  const selected = valuesOf(found);
  let position = 0;
  // Constants and parameters are taken past the subquery, so that they are checked as in `values`.
  const slots = derivedSlots(found, alias).map((slot) =>
    mapLeaves(slot, (leaf) => {
      const value = selected[position++]!;
      return {
        ...leaf,
        value:
          value.kind === "constant" || value.kind === "parameter"
            ? value
            : placed(leaf.value, value, context),
      };
    }),
  );
  const row = allPresent(
    slots.map((slot, index) => assignSlot(fields[index]!, slot, found.items[index]!, context)),
  );
  return row && { rows: [row.flat()], from: { kind: "inner", source: found.select, alias } };
}

/** The values that the table's own defaults would not give. Reports the fields that have none. */
function completion(
  node: ast.Insert,
  model: Model,
  given: readonly ColumnField[],
  context: QueryContext,
): FieldValue[] | undefined {
  const stamps: unknown[] = Object.values(model.audit ?? {});
  const added: FieldValue[] = [];
  const missing: string[] = [];

  function complete(fields: readonly Field[], inOptional: boolean): void {
    for (const field of fields) {
      if (field.kind === "embedded") {
        const isPresent =
          !field.optional || columnsIn(field).some((column) => given.includes(column));
        if (isPresent) complete(field.fields, inOptional || field.optional);
      }
      if (field.kind !== "column" || given.includes(field) || field.computed || field.auto)
        continue;
      const isInDdl = field.default !== undefined && columnDefaultOf(field) === field.default;
      const hasDefault = isInDdl && !field.encrypted && !inOptional;
      const value = stamps.includes(field)
        ? boundTo(field, context)
        : field.default && !hasDefault
          ? defaultOf(field, context)
          : undefined;
      if (value) added.push({ field, value });
      else if (!hasDefault && !field.optional) missing.push(field.path.join("."));
    }
  }

  complete(model.fields, false);
  if (missing.length === 0) return added;
  return context.body.tables.isIncomplete(model)
    ? undefined
    : fail(context, node.table, "incomplete-insert", { model: model.name, fields: missing });
}
