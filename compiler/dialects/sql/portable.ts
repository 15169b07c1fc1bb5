// Formulas that read the same on every database.
import type { QueryExpression } from "../../model/query-tree.js";
import type { Call, Enums, Printer } from "./dialect.js";
import { call, caseOf, caseWhen, infix, not, sql, type Sql } from "./fragment.js";

const LONGEST_TEXT = 1_000_000_000;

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

/** The name of the member that `value` holds. */
export function memberName(value: Sql, enumName: string, { dialect, enums }: Printer): Sql {
  const { quoteText } = dialect;
  return caseOf(
    value,
    enums(enumName).members.map((member) => [quoteText(member.value), quoteText(member.name)]),
  );
}

export function boolText(value: Sql): Sql {
  return caseWhen([
    [value, "'true'"],
    [not(value), "'false'"],
  ]);
}

/** The start and length of `substr`, kept to the range in which databases agree. */
export function substrBounds({ operands }: Call, printer: Printer): Sql[] {
  return operands.slice(1).map((operand, index) => {
    const least = index === 0 ? 1 : 0;
    const known = constantValue(operand);
    if (known !== undefined) return sql(Math.min(Math.max(Number(known), least), LONGEST_TEXT));
    const value = printer.print(operand);
    const limits = [
      [infix(value, "<", least), least],
      [infix(value, ">", LONGEST_TEXT), LONGEST_TEXT],
    ] as const;
    return caseWhen(limits, value);
  });
}

/** Any whole number this short fits 64 bits. */
export function isShort(text: Sql): Sql {
  return infix(call("length", text), "<=", 18);
}
