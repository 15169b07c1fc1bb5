// Formulas that read the same on every database.
import type { Enums } from "../../../contracts/target-sql.js";
import type { QueryExpression } from "../../../schema/query-tree.js";
import type { Constant, ListType } from "../../../schema/types.js";
import type { Call, Cast, FunctionPrinter, Printer, SqlDialect } from "./dialect.js";
import { call, caseOf, caseWhen, infix, not, sql, type Sql } from "./fragment.js";

export const LONGEST_TEXT = 1_000_000_000;

/** The float just below 0.5. Adding 0.5 itself to an odd number past 2^52 would give the next. */
export const ALMOST_HALF = "0.49999999999999994";

export function powerOfTen(exponent: number): bigint {
  return 10n ** BigInt(exponent);
}

export function constantValue(expression: QueryExpression | undefined): string | undefined {
  if (expression?.kind !== "constant" || expression.value === null) return undefined;
  return String(expression.value);
}

export function storedMember(enums: Enums, enumName: string, member: string): string {
  const found = enums(enumName).members.find(({ name }) => name === member);
  if (!found) throw new Error(`The enum ${enumName} has no member ${member}.`);
  return found.value;
}

/** What spelling an enum's members takes of a printer. */
export interface MemberPrinter {
  readonly enums: Enums;
  readonly dialect: Pick<SqlDialect, "quoteText">;
}

/** The name of the member that `value` holds. */
export function memberName(value: Sql, enumName: string, { dialect, enums }: MemberPrinter): Sql {
  const { quoteText } = dialect;
  return caseOf(
    value,
    enums(enumName).members.map((member) => [quoteText(member.value), quoteText(member.name)]),
  );
}

/** The place of the member in its enum, for a database that would sort the stored texts. */
export function memberRank(
  operand: QueryExpression,
  enumName: string,
  printer: MemberPrinter & Pick<Printer, "print">,
): Sql {
  const { members } = printer.enums(enumName);
  const known = constantValue(operand);
  if (known !== undefined) return sql(members.findIndex(({ name }) => name === known));
  return caseOf(
    printer.print(operand),
    members.map(({ value }, rank) => [printer.dialect.quoteText(value), rank]),
  );
}

/** The member that has that place. */
export function memberAt(rank: Sql, enumName: string, { dialect, enums }: MemberPrinter): Sql {
  return caseOf(
    rank,
    enums(enumName).members.map(({ value }, index) => [index, dialect.quoteText(value)]),
  );
}

export function listJson(values: readonly Constant[], { element }: ListType, enums: Enums): string {
  const items = values.map((value) => {
    if (element.kind === "json") return String(value);
    if (element.kind !== "enum") return JSON.stringify(value);
    return JSON.stringify(storedMember(enums, element.name, String(value)));
  });
  return `[${items.join(",")}]`;
}

/** Text takes its collation from the columns in it, and with none, from the database's locale. */
export function followsColumn(node: QueryExpression): boolean {
  if (node.type.kind !== "string") return false;
  switch (node.kind) {
    case "column":
    case "subquery":
      return true;
    case "operation":
    case "call":
    case "aggregate":
      return node.operands.some(followsColumn);
    case "case":
      return [...node.branches.map(({ then }) => then), node.otherwise].some(
        (result) => result && followsColumn(result),
      );
    case "cast":
      return followsColumn(node.operand);
    default:
      return false;
  }
}

/** A part of an index or a computed column, which in a statement must mean just what it does there. */
export function inFixedSpelling(operand: QueryExpression): Cast & { readonly fixed: true } {
  return { kind: "cast", operand, type: operand.type, nullable: operand.nullable, fixed: true };
}

export function boolText(value: Sql): Sql {
  return caseWhen([
    [value, "'true'"],
    [not(value), "'false'"],
  ]);
}

/** With nothing to replace, SQLite and MariaDB would not notice that the replacement is null. */
export const nullAwareReplace: FunctionPrinter = (operands, node) => {
  const replaced = call("replace", ...operands);
  if (!node.operands[2]?.nullable) return replaced;
  return caseWhen([[infix(operands[2], "IS NOT", "NULL"), replaced]]);
};

/** The start and length of `substr`, kept to the range in which databases agree. */
export function substrBounds({ operands }: Call, printer: Printer): Sql[] {
  return operands.slice(1).map((operand, index) => {
    const least = index === 0 ? 1 : 0;
    const known = constantValue(operand);
    if (known !== undefined) return sql(Math.min(Math.max(Number(known), least), LONGEST_TEXT));
    return withinText(printer.print(operand), least);
  });
}

export function withinText(bound: Sql, least: number): Sql {
  const limits = [
    [infix(bound, "<", least), least],
    [infix(bound, ">", LONGEST_TEXT), LONGEST_TEXT],
  ] as const;
  return caseWhen(limits, bound);
}

/** Any whole number this short fits 64 bits. */
export function isShort(text: Sql): Sql {
  return infix(call("length", text), "<=", 18);
}

/** A function that the database has under this name, with the same operands. */
export function same(name: string): FunctionPrinter {
  return (operands) => call(name, ...operands);
}

/** `round` for a database that rounds a float rightly only to a whole number. */
export function scaledRound(toWhole: (value: Sql) => Sql): FunctionPrinter {
  return ([value], { operands }) => {
    const digits = Number(constantValue(operands[1]) ?? 0);
    if (digits === 0) return toWhole(value);
    return infix(toWhole(infix(value, "*", `1e${digits}`)), "/", `1e${digits}`);
  };
}
