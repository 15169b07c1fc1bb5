import { Unsupported, type Enums } from "../../../contracts/target-sql.js";
import type { ColumnExpression } from "../../../schema/expression.js";
import type { QueryExpression } from "../../../schema/query-tree.js";
import type { Operation } from "../../shared/sql/dialect.js";
import {
  and,
  caseWhen,
  castTo,
  infix,
  not,
  or,
  sql,
  verbatim,
  type Sql,
} from "../../shared/sql/fragment.js";
import { block } from "../../shared/sql/layout.js";
import { constantValue } from "../../shared/sql/portable.js";
import { aggregate } from "./aggregates.js";
import { arithmetic, cast } from "./arithmetic.js";
import { comparison, inQuery, like } from "./comparisons.js";
import { fromStorage } from "./datetimes.js";
import { textCondition, valueOfCall } from "./functions.js";
import { inList } from "./json.js";
import { constant, quoteText, TEXT } from "./literals.js";
import type { Printer } from "./printer.js";
import { printSelect } from "./select.js";
import { bareColumn, byCodePoint } from "./text.js";

const VALUE_OPERATORS = ["+", "-", "*", "/", "%", "negate", "||"];

export function createPrinter(enums: Enums, place: Printer["place"]): Printer {
  const printer: Printer = {
    enums,
    place,
    dialect: { quoteText },
    value: (node) => valueOf(node, printer),
    condition: (node) => asCondition(node, printer) ?? infix(printer.value(node), "=", 1),
    subquery: (query) => block(printSelect(query, printer, "nested")),
  };
  return printer;
}

function valueOf(node: QueryExpression, printer: Printer): Sql {
  // Text written by hand goes as it is, whichever of the two its place wants.
  if (node.kind === "call" && node.name === "sql") {
    return verbatim(constantValue(node.operands[0])!);
  }
  const test = asCondition(node, printer);
  if (test) {
    const holds = [test, 1] as const;
    return castTo("bit", node.nullable ? caseWhen([holds, [not(test), 0]]) : caseWhen([holds], 0));
  }
  switch (node.kind) {
    case "column":
      return columnValue(node);
    case "constant":
      return constant(node.value, node.type, printer.enums);
    case "operation":
      return node.operator === "||" ? concatenation(node, printer) : arithmetic(node, printer);
    case "call":
      return valueOfCall(node, printer);
    case "case":
      return caseWhen(
        node.branches.map(({ when, then }) => [printer.condition(when), printer.value(then)]),
        node.otherwise && printer.value(node.otherwise),
      );
    case "cast":
      return cast(node, printer);
    case "aggregate":
      return aggregate(node, printer);
    case "subquery": {
      const value = sql(printer.subquery(node.query));
      return node.element.collation ? byCodePoint(value) : value;
    }
    default:
      throw new Unsupported("parameters", node);
  }
}

function columnValue(node: ColumnExpression): Sql {
  const column = bareColumn(node);
  if (node.stored) return fromStorage(column, node.stored);
  return node.collation ? byCodePoint(column) : column;
}

/** Without the cast, the sum is cut at 4,000 characters. */
function concatenation({ operands }: Operation, printer: Printer): Sql {
  const [first, ...others] = operands.map(printer.value);
  return others.reduce((left, right) => infix(left, "+", right), castTo(TEXT, first!));
}

/** Undefined for what T-SQL has as a value. */
function asCondition(node: QueryExpression, printer: Printer): Sql | undefined {
  switch (node.kind) {
    case "operation":
      return VALUE_OPERATORS.includes(node.operator) ? undefined : logic(node, printer);
    case "call":
      return node.name === "sql" ? printer.value(node) : textCondition(node, printer);
    case "exists":
      return sql(`EXISTS ${printer.subquery(node.query)}`);
    case "inQuery":
      return inQuery(node, printer);
    case "inList":
      return inList(node, printer);
    default:
      return undefined;
  }
}

function logic(node: Operation, printer: Printer): Sql {
  const { operator, operands } = node;
  const first = operands[0]!;
  switch (operator) {
    case "and":
      return and(...operands.map(printer.condition));
    case "or":
      return or(...operands.map(printer.condition));
    case "not":
      return first.kind === "operation" && first.operator === "isNull"
        ? nullTest(first.operands[0]!, "IS NOT", printer)
        : not(printer.condition(first));
    case "isNull":
      return nullTest(first, "IS", printer);
    case "like":
    case "ilike":
      return like(node, printer);
    default:
      return comparison(node, printer);
  }
}

function nullTest(operand: QueryExpression, keyword: string, printer: Printer): Sql {
  const value = operand.kind === "column" ? bareColumn(operand) : printer.value(operand);
  return infix(value, keyword, "NULL");
}
