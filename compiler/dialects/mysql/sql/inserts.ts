import { Unsupported, type PrintedStatement } from "../../../contracts/target-sql.js";
import { columnsOf } from "../../../schema/expression-tools.js";
import type { ColumnExpression } from "../../../schema/expression.js";
import { columnsIn, hasSubquery } from "../../../schema/query-tools.js";
import type { Assignment, Insert, QueryExpression, Select } from "../../../schema/query-tree.js";
import type { Printer, Site } from "../../shared/sql/dialect.js";
import { commas } from "../../shared/sql/fragment.js";
import { clause, lines } from "../../shared/sql/layout.js";
import { printStored } from "../../shared/sql/print-comparison.js";
import { printSelect } from "../../shared/sql/print-select.js";
import { printStatement } from "../../shared/sql/print-statement.js";
import { conflictStages, neededBy, printSignal, PROPOSED } from "./conflicts.js";
import { toStorage } from "./datetimes.js";
import {
  carried,
  columnNamed,
  foundTable,
  joinedTo,
  keyOf,
  matching,
  printReturning,
} from "./found-rows.js";
import { quoteName, typed } from "./literals.js";
import { coreOf, selectOf, verbatimNode } from "./nodes.js";
import { stage, type PrintStage } from "./stage.js";

export function printInsert(given: Insert, site: Site): PrintedStatement {
  const { returning, onConflict, from } = given;
  const searches = given.rows.flat().some(({ value }) => hasSubquery(value));
  if (returning.length === 0 && !onConflict && !searches && given.with.length === 0) {
    return stage(site, (printer) => printWhole(given, printer));
  }
  const readsTable = !isAllGiven(given);
  const key = readsTable ? keyOf(given, "`returning` a field that the insert does not give") : [];
  const insert = withFallbacks(given, [...key.map(({ column }) => column), ...neededBy(given)]);
  const columns = insert.rows[0]!.map(({ column }) => columnNamed(insert, column).expression);
  const proposed = columns.map((column) => carried(column, PROPOSED));
  const rows = (found: string, alias = PROPOSED): string => foundTable(found, proposed, alias);
  const isGenerated = ({ column }: ColumnExpression): boolean =>
    !columns.some((each) => each.column === column);

  const keyFrom = (valueOf: (column: ColumnExpression) => QueryExpression): QueryExpression[] =>
    key.map((column) =>
      isGenerated(column) ? verbatimNode("last_insert_id()", column.type) : valueOf(column),
    );
  const [only, second] = insert.rows;
  const ownKey = keyFrom((column) => only!.find((each) => each.column === column.column)!.value);
  const isKnown = (value: QueryExpression, at: number): boolean =>
    value.kind === "constant" || value.kind === "parameter" || isGenerated(key[at]!);
  // The commonest case needs no rows carried: one that is found again by its id or a parameter.
  if (readsTable && !second && !from && !onConflict && !searches && ownKey.every(isKnown)) {
    const read = stage(site, (printer) =>
      lines(
        printReturning(insert, quoteName(insert.table), printer),
        `WHERE ${matching(key, ownKey, printer)}`,
      ),
    );
    return { ...stage(site, (printer) => printWhole(insert, printer)), stages: { read } };
  }

  const singly = onConflict !== undefined || key.some(isGenerated);
  const head = `INSERT INTO ${quoteName(insert.table)} (${commas(columns.map(({ column }) => quoteName(column)))})`;
  const plain: PrintStage = (printer, found, mark) => {
    // With a SELECT, MariaDB would hold the table's counter while it waits for a rival's row.
    if (singly) {
      const values = columns.map(({ type, stored = "iso" }, at) =>
        toStorage(typed(mark({ found: at }), type), stored),
      );
      return lines(head, `VALUES (${commas(values)})`);
    }
    const values = columns.map(
      ({ stored }, at) => printStored(proposed[at]!, stored, printer).text,
    );
    return lines(head, clause("SELECT", values), `FROM ${rows(found)}`);
  };
  const read = (printer: Printer, found: string): string => {
    if (!readsTable) return printReturning(insert, rows(found, insert.table), printer);
    const same = matching(
      key,
      keyFrom((column) => carried(column, PROPOSED)),
      printer,
    );
    return printReturning(insert, joinedTo(rows(found), insert, same), printer);
  };
  return {
    ...stage(site, (printer, ...rest) =>
      lines(plain(printer, ...rest), onConflict && printSignal(columns[0]!, printer)),
    ),
    ...(singly && { singly }),
    stages: {
      find: stage(site, (printer) => printSelect(proposedRows(insert), printer)),
      ...(returning.length > 0 && { read: stage(site, read) }),
      ...(onConflict &&
        onConflict.columns.length > 0 && {
          ...conflictStages(insert, onConflict, rows, site),
          insist: stage(site, plain),
        }),
    },
  };
}

function printWhole(insert: Insert, printer: Printer): string {
  if (insert.rows[0]!.length === 0) return `INSERT INTO ${quoteName(insert.table)} () VALUES ()`;
  return printStatement({ ...insert, with: [], returning: [] }, printer);
}

/** Whether `returning` can be answered from the proposed rows. */
function isAllGiven(insert: Insert): boolean {
  // A VARCHAR drops the spaces that run past its end.
  const mayBeCut = ({ type }: ColumnExpression): boolean =>
    insert.layout.key !== undefined && type.kind === "string" && type.length !== undefined;
  return insert.returning
    .flatMap(({ expression }) => columnsIn(expression))
    .filter(({ source }) => source === insert.table)
    .every(
      (read) =>
        !mayBeCut(read) &&
        insert.rows[0]!.some(
          (given) => given.column === read.column && (given.stored ?? "iso") === "iso",
        ),
    );
}

/** The insert with the defaults of these columns spelled out, so that their values are known. */
function withFallbacks(insert: Insert, names: readonly string[]): Insert {
  const added = new Map<string, Assignment>();
  function add(column: string): void {
    const { expression, fallback, computed, auto } = columnNamed(insert, column);
    if (computed) return columnsOf(computed).forEach(add);
    if (auto || insert.rows[0]!.some((given) => given.column === column)) return;
    if (!fallback)
      throw new Unsupported(`leaving \`${column}\` to its \`sql\` default here`, insert);
    added.set(column, { column, stored: expression.stored, value: fallback });
  }
  names.forEach(add);
  return { ...insert, rows: insert.rows.map((row) => [...row, ...added.values()]) };
}

function proposedRows({ rows, from, with: tables }: Insert): Select {
  const [first, ...rest] = rows.map((row) =>
    coreOf(
      row.map(({ value }) => value),
      from ? [from] : [],
    ),
  );
  return { ...selectOf(first!, ...rest), with: tables };
}
