import type { ColumnExpression } from "../../../schema/expression.js";
import { originsOf, textsIn } from "../../../schema/origins.js";
import type { InQueryTerm, QueryExpression } from "../../../schema/query-tree.js";
import type { Operation, Printer, Site } from "./dialect.js";
import {
  and,
  caseWhen,
  commas,
  concatenate,
  infix,
  not,
  or,
  sql,
  verbatim,
  type Sql,
} from "./fragment.js";
import { block, lines, parameterMark } from "./layout.js";
import { ambientCollation, collationAmong, leavesText } from "./own-collation.js";
import { constantValue } from "./portable.js";
import { collated, collationOf, printColumn, printCompared } from "./print-comparison.js";
import { printConstruct } from "./print-construct.js";
import { printSelect } from "./print-select.js";
import { printStatement } from "./print-statement.js";
import { printStoredExtreme, printStoredTest } from "./print-stored-test.js";

export function createPrinter(site: Site): Printer {
  const printers = new Map<string | undefined, Printer>();
  const outermost = (): Printer => printerFor(ambientCollation(site));

  function printerFor(collation: string | undefined): Printer {
    // A dialect may try several forms of one node, which would otherwise cost time by the depth.
    const printed = new Map<QueryExpression, Sql>();
    const printer: Printer = printers.get(collation) ?? {
      ...site,
      collation,
      outermost,
      statement: (statement) => printStatement(statement, outermost()),
      among(values) {
        const texts = site.settings ? values.filter(({ type }) => type.kind === "string") : [];
        const origins = texts.flatMap(originsOf);
        return origins.length > 0 ? printerFor(collationAmong(origins, site)) : printer;
      },
      print(node) {
        const result = printed.get(node) ?? printAmong(node, printer);
        printed.set(node, result);
        return result;
      },
    };
    printers.set(collation, printer);
    return printer;
  }
  return outermost();
}

/** A node follows the collation of its own texts, and gives it up where that cannot prevail. */
function printAmong(given: QueryExpression, around: Printer): Sql {
  const node = around.dialect.typeParameters?.(given, around) ?? given;
  const own = node.kind === "column" || node.kind === "subquery" ? [node] : textsIn(node);
  const printer = around.among(own);
  const value = printer.dialect.spell?.(node, printer) ?? printNode(node, printer);
  const yields = node.type.kind === "string" && printer.collation && !leavesText(around);
  return yields ? collated(value, undefined, around) : value;
}

function printNode(node: QueryExpression, printer: Printer): Sql {
  const { dialect, enums, print } = printer;
  switch (node.kind) {
    case "column":
      return printColumnValue(node, printer);
    case "constant":
      return dialect.constant(node.value, node.type, enums);
    case "parameter":
      if (node.typedBy) return sql(parameterMark(node.binding, node.typedBy));
      return dialect.parameter(parameterMark(node.binding), node.type, enums);
    case "operation":
      return printStoredTest(node, printer) ?? printOperation(node, printer);
    case "call":
      if (node.name === "sql") return verbatim(constantValue(node.operands[0])!);
      return dialect.functions[node.name](
        node.operands.map(print) as [Sql, Sql, Sql],
        node,
        printer,
      );
    case "case":
      return caseWhen(
        node.branches.map(({ when, then }) => [print(when), print(then)]),
        node.otherwise && print(node.otherwise),
      );
    case "cast":
      if ("fixed" in node)
        return createPrinter({ dialect, enums, place: printer.place }).print(node.operand);
      return dialect.cast(node, printer);
    case "construct":
      return printConstruct(node, printer);
    case "aggregate":
      if (node.construct) return printConstruct(node, printer);
      return printStoredExtreme(node, printer) ?? dialect.aggregate(node, printer);
    case "subquery": {
      const query = block(printSelect(node.query, printer));
      const value = node.single ? sql(query) : dialect.onlyValue(node, query, printer);
      return collationOf(node.element, printer) ? collated(value, undefined, printer) : value;
    }
    case "exists":
      return sql(`EXISTS ${block(printSelect(node.query, printer))}`);
    case "inQuery":
      return printInQuery(node, printer);
    case "inList":
      return dialect.inList(node, printer);
  }
}

function printColumnValue(node: ColumnExpression, printer: Printer): Sql {
  const { dialect } = printer;
  const column = printColumn(node, printer);
  if (node.stored) return dialect.fromStorage(column, node.stored, node.type);
  return collationOf(node, printer) ? collated(column, undefined, printer) : column;
}

function printOperation(node: Operation, printer: Printer): Sql {
  const { dialect, print } = printer;
  const { operator, operands } = node;
  switch (operator) {
    case "and":
      // SQLite reads `a AND 0` as the number 0, which in `GROUP BY` is the place of a column.
      return and(
        ...operands.map((each) =>
          constantValue(each) === "false" ? infix(1, "=", 0) : print(each),
        ),
      );
    case "or":
      return or(...operands.map(print));
    case "||":
      return concatenate(...operands.map(print));
    case "not":
      return printNot(operands[0]!, printer);
    case "isNull":
      return printNullTest(operands[0]!, "IS", printer);
    case "in":
      return printIn(node, "IN", printer);
    case "like":
    case "ilike":
      return dialect.like(node, printer);
    case "isDistinct":
      return printDistinct(node, true, printer);
    case "=":
    case "<>":
    case "<":
    case "<=":
    case ">":
    case ">=": {
      const use = operator === "=" || operator === "<>" ? "equality" : "order";
      const [left, right] = printCompared(operands, use, printer);
      return infix(left!, operator, right!);
    }
    default:
      return dialect.arithmetic(node, printer);
  }
}

function printNot(given: QueryExpression, printer: Printer): Sql {
  const operand = printer.dialect.typeParameters?.(given, printer) ?? given;
  if (operand.kind === "operation") {
    if (operand.operator === "isNull")
      return printNullTest(operand.operands[0]!, "IS NOT", printer);
    if (operand.operator === "in" && !printStoredTest(operand, printer))
      return printIn(operand, "NOT IN", printer);
    if (operand.operator === "isDistinct") return printDistinct(operand, false, printer);
  }
  return not(printer.print(operand));
}

/** An index serves the test for sameness only where it has the database's own operator. */
function printDistinct(node: Operation, differs: boolean, printer: Printer): Sql {
  const { operands } = node;
  const equal = !differs && printStoredTest({ ...node, operator: "=" }, printer);
  if (equal) {
    const each = (keyword: string): Sql[] =>
      operands.map((it) => printNullTest(it, keyword, printer));
    const present = and(equal, ...each("IS NOT"));
    return operands.every(({ nullable }) => nullable) ? or(present, and(...each("IS"))) : present;
  }
  const { distinct, same, hasTruthTests } = printer.dialect.sameness;
  const [left, right] = printCompared(operands, "equality", printer) as [Sql, Sql];
  const isFixed = !printer.settings || operands.flatMap(originsOf).some((it) => it.inNullSafeTest);
  if (!isFixed && hasTruthTests && /^(TRUE|FALSE)$/.test(right.text)) {
    return infix(left, differs ? "IS NOT" : "IS", right);
  }
  if (!isFixed && !differs) return infix(left, same, right);
  const difference = distinct ? infix(left, distinct, right) : not(infix(left, same, right));
  return differs ? difference : not(difference);
}

function printNullTest(operand: QueryExpression, keyword: string, printer: Printer): Sql {
  const value = operand.kind === "column" ? printColumn(operand, printer) : printer.print(operand);
  return infix(value, keyword, "NULL");
}

function printIn({ operands }: Operation, keyword: string, printer: Printer): Sql {
  const [value, ...candidates] = printCompared(operands, "equality", printer);
  return infix(value!, keyword, `(${commas(candidates)})`);
}

function printInQuery({ operand, element, query }: InQueryTerm, printer: Printer): Sql {
  const [value, candidate] = printCompared([operand, element], "lookup", printer);
  const rows = block(printSelect(query, printer));
  if (candidate!.text === printColumn(element, printer).text) return infix(value!, "IN", rows);
  const alias = printer.dialect.quoteName(element.source!);
  return infix(value!, "IN", block(lines(`SELECT ${candidate!.text}`, `FROM ${rows} AS ${alias}`)));
}
