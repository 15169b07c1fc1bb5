import { CONFLICT_ID } from "../../../../runtime/for-compiler.js";
import { Unsupported, type PrintedStatement } from "../../../contracts/target-sql.js";
import { columnsOf } from "../../../schema/expression-tools.js";
import type { ColumnExpression } from "../../../schema/expression.js";
import { columnsIn } from "../../../schema/query-tools.js";
import type { Insert, OnConflict, QueryExpression } from "../../../schema/query-tree.js";
import type { Printer, Site } from "../../shared/sql/dialect.js";
import { clause, lines } from "../../shared/sql/layout.js";
import { inFixedSpelling } from "../../shared/sql/portable.js";
import { printColumn } from "../../shared/sql/print-comparison.js";
import { printConditions, printWith } from "../../shared/sql/print-select.js";
import { carried, columnNamed, joinedTo, matching } from "./found-rows.js";
import { replaceColumns } from "./nodes.js";
import { stage } from "./stage.js";
import { printFoundChange } from "./updates.js";

/** The proposed rows have the name by which `on conflict` knows them. */
export const PROPOSED = "excluded";

/** The columns of the proposed row that `on conflict` looks at. */
export function neededBy({ onConflict }: Insert): string[] {
  if (!onConflict) return [];
  const { columns, indexWhere, set, where } = onConflict;
  const excluded = [...set.map(({ value }) => value), ...(where ? [where] : [])]
    .flatMap(columnsIn)
    .filter(({ source }) => source === PROPOSED);
  return [
    ...columns,
    ...(indexWhere ? columnsOf(indexWhere) : []),
    ...excluded.map(({ column }) => column),
  ];
}

/**
 * `ON DUPLICATE KEY` fires for any unique index, so it changes nothing and only says that it fired.
 * Unlike a failed insert it takes the stored row's lock for writing, so that rivals do not deadlock.
 */
export function printSignal(column: ColumnExpression, printer: Printer): string {
  const { text } = printColumn(column, printer);
  return `ON DUPLICATE KEY UPDATE ${text} = if(last_insert_id(${CONFLICT_ID}), ${text}, ${text})`;
}

export function conflictStages(
  insert: Insert,
  { columns, index, indexWhere, set, where }: OnConflict,
  rows: (found: string) => string,
  site: Site,
): Record<string, PrintedStatement> {
  function proposed(name: string): QueryExpression {
    const { expression, computed } = columnNamed(insert, name);
    if (computed)
      return inFixedSpelling(
        replaceColumns<QueryExpression>(computed, ({ column }) => proposed(column)),
      );
    const isGiven = insert.rows[0]!.some(({ column }) => column === name);
    if (isGiven) return carried(expression, PROPOSED);
    if (columns.includes(name))
      return { kind: "constant", value: null, type: expression.type, nullable: true };
    throw new Unsupported("`excluded` with an id that the database generates", insert);
  }
  const resolved = <Node extends object>(node: Node): Node =>
    replaceColumns(node, ({ source, column }) =>
      source === PROPOSED ? proposed(column) : undefined,
    );
  const indexed = [insert.table, PROPOSED].flatMap((source) =>
    indexWhere
      ? inFixedSpelling(
          replaceColumns<QueryExpression>(indexWhere, (column) => ({ ...column, source })),
        )
      : [],
  );
  const target = columns.map((name) => columnNamed(insert, name).expression);
  const find = (
    values: readonly QueryExpression[],
    printer: Printer,
    found: string,
    only?: QueryExpression,
  ): string =>
    lines(
      printWith(insert.with, printer),
      clause(
        "SELECT",
        values.length > 0 ? resolved(values).map((value) => printer.print(value).text) : ["1"],
      ),
      `FROM ${joinedTo(rows(found), insert, matching(target, columns.map(proposed), printer), index)}`,
      printConditions("WHERE", resolved([...indexed, only]), printer),
    );
  const match = stage(site, (printer, found) => lines(find([], printer, found), "FOR UPDATE"));
  if (set.length === 0) return { match };
  const update = printFoundChange(
    { ...insert, kind: "update", set, from: [] },
    site,
    (values, printer, found) => find(values, printer, found, where),
  );
  return { update, match };
}
