import type { PrintedStatement } from "../../../contracts/target-sql.js";
import { columnsOf } from "../../../schema/expression-tools.js";
import { columnsIn, hasSubquery, readsTable } from "../../../schema/query-tools.js";
import type {
  Assignment,
  Delete,
  Join,
  QueryExpression,
  Update,
} from "../../../schema/query-tree.js";
import type { Printer, Site } from "../../shared/sql/dialect.js";
import { clause, lines } from "../../shared/sql/layout.js";
import { printColumn, printStored } from "../../shared/sql/print-comparison.js";
import { printSelect } from "../../shared/sql/print-select.js";
import { printStatement } from "../../shared/sql/print-statement.js";
import {
  carried,
  columnNamed,
  FOUND,
  foundTable,
  joinedTo,
  keyOf,
  matching,
  printReturning,
} from "./found-rows.js";
import { quoteName } from "./literals.js";
import { coreOf, selectOf } from "./nodes.js";
import { stage } from "./stage.js";

export function printChange(write: Update | Delete, site: Site): PrintedStatement {
  const set = write.kind === "update" ? inSafeOrder(write) : [];
  const from = write.kind === "update" ? write.from : [];
  const values = [...(write.where ? [write.where] : []), ...(set ?? []).map(({ value }) => value)];
  // MySQL lets no subquery read the table being written, and MariaDB runs one for each of its rows.
  const searches = write.layout.key
    ? values.some(hasSubquery)
    : values.some((value) => readsTable(value, write.table));
  if (
    set &&
    from.length === 0 &&
    write.with.length === 0 &&
    write.returning.length === 0 &&
    !searches
  ) {
    return stage(site, (printer) =>
      printStatement(write.kind === "update" ? { ...write, set } : write, printer),
    );
  }
  const target: Join = { kind: "inner", source: write.table, alias: write.table };
  return printFoundChange(write, site, (selected, printer) => {
    const select = selectOf(coreOf(selected, [...from, target], write.where));
    return printSelect({ ...select, with: write.with }, printer);
  });
}

/** `find` prints a select of the given values, from the rows to change. */
export function printFoundChange(
  write: Update | Delete,
  site: Site,
  find: (values: readonly QueryExpression[], printer: Printer, found: string) => string,
): PrintedStatement {
  const key = keyOf(write, `this \`${write.kind}\`, which must find its rows again,`);
  const set = write.kind === "update" ? write.set : [];
  const targets = set.map(({ column }) => columnNamed(write, column).expression);
  const oldKey = key.map((column, at) => carried(column, FOUND, `dsm_key_${at}`));
  const given = targets.map((column) => carried(column, FOUND));
  const newKey = key.map(
    ({ column }, at) => given.find((each) => each.column === column) ?? oldKey[at]!,
  );
  const rows = (found: string, keyValues: typeof key, printer: Printer): string =>
    joinedTo(
      foundTable(found, [...oldKey, ...given], FOUND),
      write,
      matching(key, keyValues, printer),
    );

  const change = stage(site, (printer, found) => {
    if (write.kind === "delete")
      return `DELETE ${quoteName(write.table)} FROM ${rows(found, oldKey, printer)}`;
    const assignments = targets.map(
      (column, at) =>
        `${printColumn(column, printer).text} = ${printStored(given[at]!, column.stored, printer).text}`,
    );
    return lines(`UPDATE ${rows(found, oldKey, printer)}`, clause("SET", assignments));
  });
  const selected = [...key, ...set.map(({ value }) => value)];
  const stages = {
    find: stage(site, (printer, found) => lines(find(selected, printer, found), "FOR UPDATE")),
    ...(write.returning.length > 0 && {
      read: stage(site, (printer, found) =>
        printReturning(write, rows(found, newKey, printer), printer),
      ),
    }),
  };
  return { ...change, stages };
}

/** MySQL assigns from left to right, so no column may be set before another value has read it. */
function inSafeOrder(write: Update): Assignment[] | undefined {
  const beneath = (name: string): string[] => {
    const { computed } = columnNamed(write, name);
    return computed ? columnsOf(computed).flatMap(beneath) : [name];
  };
  const isRead = (name: string, { value }: Assignment): boolean =>
    columnsIn(value).some(
      ({ source, column }) => source === write.table && beneath(column).includes(name),
    );
  const [ordered, waiting]: [Assignment[], Assignment[]] = [[], [...write.set]];
  while (waiting.length > 0) {
    const next = waiting.findIndex(
      (one) => !waiting.some((other) => other !== one && isRead(one.column, other)),
    );
    if (next < 0) return undefined;
    ordered.push(...waiting.splice(next, 1));
  }
  return ordered;
}
