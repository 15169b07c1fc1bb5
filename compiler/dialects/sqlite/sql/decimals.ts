import { Unsupported } from "../../../contracts/target-sql.js";
import { decimalTypeOf, scaleOf } from "../../../schema/expression-numbers.js";
import type { QueryExpression } from "../../../schema/query-tree.js";
import type { DecimalType } from "../../../schema/types.js";
import type { Call, Cast, Operation, Printer } from "../../shared/sql/dialect.js";
import {
  call,
  caseWhen,
  castTo,
  concatenate,
  infix,
  quoteText,
  sql,
  type Part,
  type Sql,
} from "../../shared/sql/fragment.js";
import { constantValue, powerOfTen } from "../../shared/sql/portable.js";
import { isWide } from "./primitives.js";
import { checked, scaledResult, type Scaled } from "./scaled.js";

const OPERATORS: Readonly<Record<string, string>> = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  negate: "negate",
};

/** A decimal that is worked out, in the form that its type is stored in. */
export function printDecimal(node: Operation | Call | Cast, printer: Printer): Sql {
  const type = node.type as DecimalType;
  const scaled = scaledResult(node, printer);
  if (scaled) return fromScaled(scaled, type, printer);
  requireFunctions(node, printer);
  const name =
    node.kind === "operation"
      ? OPERATORS[node.operator]
      : node.kind === "call"
        ? node.name
        : "cast";
  const operands = node.kind === "cast" ? [node.operand] : node.operands;
  return call(`dsm_decimal_${name}`, ...operands.map(printer.print), type.precision, type.scale);
}

export function requireFunctions(node: QueryExpression, { place }: Printer): void {
  if (place !== "statement") {
    throw new Unsupported("arithmetic on decimals of more than 18 digits outside a query", node);
  }
}

export function fromScaled(scaled: Scaled, type: DecimalType, printer: Printer): Sql {
  const value = checked(scaled);
  const unit = powerOfTen(type.scale);
  if (!isWide(type)) return type.scale === 0 ? value : infix(value, "/", `${unit}.0`);
  if (type.scale === 0) return castTo("TEXT", value);
  if (printer.place === "statement") return call("dsm_decimal_unscale", value, type.scale);
  const digits = call("printf", `'%+0${type.scale + 2}d'`, value);
  const whole = call("ltrim", call("substr", digits, -type.scale, -20), "'+'");
  // Unlike printf, this gives null for null.
  const fraction = call("substr", infix(unit, "+", call("abs", infix(scaled.value, "%", unit))), 2);
  return concatenate(whole, "'.'", fraction);
}

/** The canonical text of an integer or decimal, with `scale` decimals or more of its own. */
export function decimalAsText(node: QueryExpression, scale: number, printer: Printer): Sql {
  const own = scaleOf(node.type);
  const zeros = scale > own ? `${own === 0 ? "." : ""}${"0".repeat(scale - own)}` : "";
  const known = constantValue(node);
  if (known !== undefined) return sql(quoteText(known + zeros));
  const text = ownText(node, printer);
  return zeros ? concatenate(text, quoteText(zeros)) : text;
}

function ownText(node: QueryExpression, printer: Printer): Sql {
  const value = printer.print(node);
  if (isWide(node.type)) return value;
  if (node.type.kind !== "decimal") return castTo("TEXT", value);
  const text = call("printf", `'%.${node.type.scale}f'`, value);
  return node.nullable ? caseWhen([[infix(value, "IS NOT", "NULL"), text]]) : text;
}

/** Texts that sort as the numbers do. */
export function sortKeys(nodes: readonly QueryExpression[], printer: Printer): Sql[] {
  const types = nodes.map(decimalTypeOf);
  const scale = Math.max(...types.map((type) => type.scale));
  // Room for the point, a sign, a leading zero, and a 19th digit from arithmetic in a view.
  const length = Math.max(...types.map((type) => type.precision - type.scale)) + scale + 4;
  return nodes.map((node) =>
    printer.place === "statement"
      ? call("dsm_decimal_key", decimalAsText(node, 0, printer))
      : sortKey(decimalAsText(node, scale, printer), length),
  );
}

/** Padded to one length. A negative number has its digits swapped for letters in reverse order. */
function sortKey(text: Sql, length: number): Sql {
  const pad = (digits: Part, width: number): Sql =>
    call("substr", concatenate(quoteText("0".repeat(width)), digits), -width);
  const reversed = [..."jihgfedcba"].reduce(
    (result, letter, digit) => call("replace", result, `'${digit}'`, `'${letter}'`),
    pad(call("substr", text, 2), length - 1),
  );
  return caseWhen([[infix(text, "GLOB", "'-*'"), concatenate("'-'", reversed)]], pad(text, length));
}
