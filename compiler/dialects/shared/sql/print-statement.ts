import type { Assignment, Insert, OnConflict, Statement } from "../../../schema/query-tree.js";
import type { Printer } from "./dialect.js";
import { commas } from "./fragment.js";
import { clause, lines } from "./layout.js";
import { inFixedSpelling } from "./portable.js";
import { printStored } from "./print-comparison.js";
import {
  printConditions,
  printFromWhere,
  printOutputs,
  printSelect,
  printSource,
  printWith,
} from "./print-select.js";

export function printStatement(statement: Statement, printer: Printer): string {
  if (statement.kind === "select") return printSelect(statement, printer);
  return lines(
    printWith(statement.with, printer),
    printWrite(statement, printer),
    clause("RETURNING", printOutputs(statement.returning, printer)),
  );
}

function printWrite(write: Exclude<Statement, { kind: "select" }>, printer: Printer): string {
  const table = printer.dialect.quoteName(write.table);
  if (write.kind === "insert") return printInsert(write, table, printer);
  if (write.kind === "delete")
    return lines(`DELETE FROM ${table}`, printConditions("WHERE", [write.where], printer));
  return lines(
    `UPDATE${resolution(write)} ${table}`,
    clause("SET", printAssignments(write.set, printer)),
    printFromWhere(write.from, write.where, printer),
  );
}

function resolution({ or }: Pick<Insert, "or">): string {
  return or ? ` OR ${or.toUpperCase()}` : "";
}

function printInsert(insert: Insert, table: string, printer: Printer): string {
  const { rows, from, onConflict } = insert;
  const head = `INSERT${resolution(insert)} INTO ${table}`;
  const columns = rows[0]!.map(({ column }) => printer.dialect.quoteName(column));
  if (columns.length === 0) return `${head} DEFAULT VALUES`;
  const values = rows.map((row) => row.map((assignment) => printAssigned(assignment, printer)));
  const source = from
    ? lines(
        clause("SELECT", values[0]!),
        `FROM ${printSource(from, printer)}`,
        // Without a WHERE, SQLite would read ON CONFLICT as the condition of a join.
        onConflict && "WHERE 1 = 1",
      )
    : clause(
        "VALUES",
        values.map((row) => `(${commas(row)})`),
      );
  return lines(
    `${head} (${commas(columns)})`,
    source,
    onConflict && printOnConflict(onConflict, printer),
  );
}

function printOnConflict(
  { columns, parts, indexWhere, set, where }: OnConflict,
  printer: Printer,
): string {
  const key =
    parts?.map((part) => {
      if (part.kind === "column") return printer.dialect.quoteName(part.column);
      return `(${printer.print(inFixedSpelling(part)).text})`;
    }) ?? columns.map(printer.dialect.quoteName);
  const head = [
    "ON CONFLICT",
    key.length > 0 && `(${commas(key)})`,
    printConditions("WHERE", [indexWhere && inFixedSpelling(indexWhere)], printer),
    set.length > 0 ? "DO UPDATE" : "DO NOTHING",
  ];
  return lines(
    head.filter(Boolean).join(" "),
    clause("SET", printAssignments(set, printer)),
    printConditions("WHERE", [where], printer),
  );
}

export function printAssignments(assignments: readonly Assignment[], printer: Printer): string[] {
  return assignments.map((assignment) => {
    return `${printer.dialect.quoteName(assignment.column)} = ${printAssigned(assignment, printer)}`;
  });
}

/** Text is worked out as it would be in a comparison with its column, which then finds it. */
function printAssigned({ column, value, stored, origins }: Assignment, printer: Printer): string {
  const { type, nullable } = value;
  const given = printer.dialect.assigned?.(value, origins ?? [], printer) ?? value;
  const target = { kind: "column", column, type, nullable, origins } as const;
  return printStored(given, stored, printer.among([target])).text;
}
