// Guards for what a database has besides the schema. MySQL would damage these without a word.
import type { Changes, TableChanges } from "../../../changes/changes.js";
import type { Guard } from "../../../changes/step.js";
import type { Column, Table } from "../../../snapshot/index.js";
import { isJson, isStampedOnUpdate } from "../columns.js";
import { KEY_NAME } from "../layout.js";
import { quoteName, quoteText } from "../sql/literals.js";
import { guardsOf } from "./guards.js";

const REMEDY = "Drop it first, and create it again afterwards.";

export function handMadeGuards(table: TableChanges, changes: Changes): Guard[] {
  const { original, after, renamedColumns, droppedColumns, keptColumns } = table;
  const formerName = ({ name }: Column): string =>
    renamedColumns.find(({ to }) => to === name)?.from ?? name;
  const remade = [
    ...droppedColumns.flatMap(({ successor }) => successor ?? []),
    ...keptColumns.filter(({ rewritten }) => rewritten).map((kept) => kept.after),
  ];
  const leaving = new Set([
    ...renamedColumns.map(({ from }) => from),
    ...droppedColumns.filter(({ successor }) => !successor).map(({ column }) => formerName(column)),
  ]);
  const isFilled = (column: Column): boolean => table.fills.some((fill) => fill.column === column);
  const restated = keptColumns
    .filter(
      ({ before, after, aspects }) =>
        aspects.length > 0 ||
        before.doc !== after.doc ||
        isFilled(after) ||
        (isJson(before) && formerName(before) !== before.name),
    )
    .map(({ before }) => ({ ...before, name: formerName(before) }));
  return [
    ...(restated.length > 0 ? [noOtherTraits(original, restated)] : []),
    ...remade.map((column) => noOtherIndex(table, column, formerName(column))),
    ...(original.name === after.name ? [] : [noOtherView(original, changes)]),
    ...original.columns
      .filter(({ name }) => leaving.has(name))
      .map((column) => noOtherReader(original, column, changes)),
  ];
}

/** A change restates the whole column, and the column loses what the schema does not know of. */
function noOtherTraits(table: Table, columns: readonly Column[]): Guard {
  const list = (some: readonly Column[]): string => some.map((c) => quoteText(c.name)).join(", ");
  const stamped = columns.filter(isStampedOnUpdate);
  const isUnknown = stamped.length > 0 ? ` AND column_name NOT IN (${list(stamped)})` : "";
  return {
    kind: "guard",
    model: table.model,
    message:
      `A column of ${table.name} would lose an ON UPDATE, INVISIBLE, VIRTUAL or CHECK of its own, ` +
      "which is not in the schema. Remove it first, and put it back afterwards.",
    select: [
      "SELECT column_name AS value FROM information_schema.columns AS c",
      `WHERE table_schema = database() AND table_name = ${quoteText(table.name)}`,
      `  AND column_name IN (${list(columns)})`,
      `  AND (extra REGEXP 'INVISIBLE|VIRTUAL' OR extra LIKE '%on update%'${isUnknown}`,
      "  /*M! OR column_name IN (SELECT constraint_name FROM information_schema.check_constraints AS k",
      "    WHERE constraint_schema = database() AND k.table_name = c.table_name AND level = 'Column'",
      "    AND check_clause NOT LIKE 'json_valid(%') */) LIMIT 1",
    ].join("\n"),
  };
}

/** DROP COLUMN takes the column out of its indexes. */
function noOtherIndex({ original, after }: TableChanges, column: Column, name: string): Guard {
  const known = [KEY_NAME, ...original.indexes.map((index) => index.name)];
  return guardsOf(after).about(
    column,
    `has to be made anew, which would drop an index that is not in the schema. ${REMEDY}`,
    [
      "SELECT index_name AS value FROM information_schema.statistics",
      `WHERE table_schema = database() AND table_name = ${quoteText(original.name)}`,
      `  AND column_name = ${quoteText(name)}`,
      `  AND index_name NOT IN (${known.map(quoteText).join(", ")}) LIMIT 1`,
    ].join("\n"),
  );
}

export function noOtherView(table: Table, changes: Changes): Guard {
  return {
    kind: "guard",
    model: table.model,
    message: `The table ${table.name} is read by a view that is not in the schema, and would break. ${REMEDY}`,
    select: `${viewsOf(table, changes)} LIMIT 1`,
  };
}

/** A trigger that names a column which is gone makes every write to its table fail. */
function noOtherReader(table: Table, column: Column, changes: Changes): Guard {
  const name = column.name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll("`", "``");
  const pattern = `(?i)\\b(NEW|OLD)\`?\\s*[.]\\s*(\`${name}\`|${name}(?![\\w$]))`;
  return guardsOf(table).about(
    column,
    `is read by a view or trigger that is not in the schema, and would break. ${REMEDY}`,
    [
      viewsOf(table, changes),
      `  AND instr(view_definition, ${quoteText(`.${quoteName(column.name)}`)})`,
      "UNION ALL SELECT CAST(trigger_name AS CHAR) FROM information_schema.triggers",
      `WHERE event_object_schema = database() AND event_object_table = ${quoteText(table.name)}`,
      `  AND action_statement REGEXP ${quoteText(pattern)} LIMIT 1`,
    ].join("\n"),
  );
}

/** The server keeps a view's text with each table's whole name. */
function viewsOf(table: Table, { before }: Changes): string {
  const own = before.views.map(({ name }) => quoteText(name));
  const wholeName = `concat('\`', database(), ${quoteText(`\`.${quoteName(table.name)}`)})`;
  return [
    "SELECT table_name AS value FROM information_schema.views",
    `WHERE table_schema = database()${own.length > 0 ? ` AND table_name NOT IN (${own.join(", ")})` : ""}`,
    `  AND instr(view_definition, ${wholeName})`,
  ].join("\n");
}
