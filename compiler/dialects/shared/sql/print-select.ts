import { Unsupported } from "../../../contracts/target-sql.js";
import { constantOf } from "../../../schema/expression-tools.js";
import { childrenOf, keyOf, varies } from "../../../schema/query-tools.js";
import type {
  CommonTable,
  Join,
  Output,
  QueryExpression,
  Select,
  SelectCore,
  SetOperation,
} from "../../../schema/query-tree.js";
import type { Printer } from "./dialect.js";
import { and, commas } from "./fragment.js";
import { block, clause, lines } from "./layout.js";
import {
  printCompared,
  printGroupKey,
  printOrdering,
  printOutput,
  printSortKey,
} from "./print-comparison.js";

export function printSelect(given: Select, around: Printer, recursive = false): string {
  const printer = around.outermost();
  const select = printer.dialect.rewrite?.(given, printer) ?? given;
  const { body, limit, offset } = select;
  const count = (value: QueryExpression): string =>
    (printer.dialect.rowCount?.(value, printer) ?? printer.print(value)).text;
  const rowLimit = limit ? count(limit) : offset && printer.dialect.noLimit;
  const byPlace = (body.kind === "set" ? select.orderBy : []).map((ordering) =>
    printOrdering(ordering, printer, printer.print(ordering.expression).text),
  );
  return lines(
    printWith(select.with, printer),
    printBody(body, printer, { recursive, arms: armsOf(body) }),
    clause("ORDER BY", body.kind === "core" ? printOrderBy(select, body, printer) : byPlace),
    rowLimit && `LIMIT ${rowLimit}`,
    offset && `OFFSET ${count(offset)}`,
    !rowLimit && body.kind === "set" && keepsRightRows(body) && printer.dialect.outerJoinFence,
    select.locking && printer.dialect.lock(select.locking),
  );
}

/** Merged into the query around it, a column of `uuid()` would be a new one at each use. */
function printDerived(select: Select, printer: Printer): string {
  const fenced = !select.offset && childrenOf(select.body).some(varies);
  return printSelect(
    fenced ? { ...select, offset: constantOf(0, { kind: "int" }) } : select,
    printer,
  );
}

function keepsRightRows(body: SelectCore | SetOperation): boolean {
  return body.kind === "set"
    ? keepsRightRows(body.left) || keepsRightRows(body.right)
    : body.from.some(isRightOrFull);
}

function isRightOrFull({ kind }: Join): boolean {
  return kind === "right" || kind === "full";
}

export function printWith(tables: readonly CommonTable[], printer: Printer): string | undefined {
  if (tables.length === 0) return undefined;
  const definitions = tables.map(({ name, query, recursive, materialized }) => {
    const hint = materialized === undefined ? "" : `${materialized ? "" : "NOT "}MATERIALIZED `;
    const text =
      query.kind !== "select"
        ? printer.statement(query)
        : recursive
          ? printSelect(query, printer, true)
          : printDerived(query, printer);
    return `${printer.dialect.quoteName(name)} AS ${hint}${block(text)}`;
  });
  const keyword = tables.some((table) => table.recursive) ? "WITH RECURSIVE" : "WITH";
  return `${keyword} ${definitions.join(", ")}`;
}

/** The selects whose outputs go into the same columns. */
interface Arms {
  readonly recursive: boolean;
  readonly arms: readonly Pick<SelectCore, "outputs">[];
}

function armsOf(body: SelectCore | SetOperation): SelectCore[] {
  return body.kind === "core" ? [body] : [...armsOf(body.left), body.right];
}

export function printOutputs(
  outputs: readonly Output[],
  printer: Printer,
  { recursive, arms }: Arms = { recursive: false, arms: [{ outputs }] },
): string[] {
  const { dialect } = printer;
  return outputs.map(({ name, expression }, at) => {
    const column = arms.map((arm) => arm.outputs[at]!.expression);
    const plain = printOutput(expression, printer, column);
    const { text } = recursive
      ? dialect.recursiveOutput(plain, expression.type, printer.among(column))
      : plain;
    const alias = dialect.quoteName(name);
    const named = expression.kind === "column" && text.endsWith(`.${alias}`);
    return named ? text : `${text} AS ${alias}`;
  });
}

export function printConditions(
  keyword: string,
  conditions: readonly (QueryExpression | undefined)[],
  printer: Pick<Printer, "print">,
): string | undefined {
  const present = conditions.filter((condition) => condition !== undefined);
  return present.length > 0 ? `${keyword} ${and(...present.map(printer.print)).text}` : undefined;
}

function printBody(body: SelectCore | SetOperation, printer: Printer, arms: Arms): string {
  if (body.kind === "set") {
    printer.dialect.vet?.(body);
    return lines(
      printBody(body.left, printer, arms),
      `${body.operator.toUpperCase()}${body.all ? " ALL" : ""}`,
      printBody(body.right, printer, arms),
    );
  }
  const outputs = printOutputs(body.outputs, printer, arms);
  const groupBy = body.groupBy.map((key) => printGroupKey(key, printer).text);
  const sets = body.groupingSets?.map((set) => `(${commas(set.map((at) => groupBy[at]!))})`);
  const on = body.distinctOn?.map((key) => printCompared([key], "order", printer)[0]!);
  const distinct = on ? ` DISTINCT ON (${commas(on)})` : body.distinct ? " DISTINCT" : "";
  return lines(
    clause(`SELECT${distinct}`, outputs),
    printFromWhere(body.from, body.where, printer),
    sets ? `GROUP BY GROUPING SETS (${commas(sets)})` : clause("GROUP BY", groupBy),
    printConditions("HAVING", [body.having], printer),
  );
}

export function printFromWhere(
  from: readonly Join[],
  where: QueryExpression | undefined,
  printer: Printer,
): string {
  const { mostJoinedTables: most = Infinity } = printer.dialect;
  if (from.length > most) throw new Unsupported(`a join of more than ${most} tables`, from[most]!);
  // Where a later join may keep unmatched rows, deleted ones must go before any joining is done.
  const filterFirst = from.some(isRightOrFull);
  const [first, ...joins] = from;
  return lines(
    first && `FROM ${printSource(first, printer, filterFirst)}`,
    ...joins.map((join) => printJoin(join, printer, filterFirst)),
    printConditions("WHERE", [filterFirst ? undefined : first?.liveRows, where], printer),
  );
}

export function printSource(join: Join, printer: Printer, filterFirst = false): string {
  const { source, liveRows } = join;
  const alias = printer.dialect.quoteName(join.alias);
  if (join.call) return `${printer.print(join.call).text} AS ${alias}`;
  if (typeof source !== "string")
    return `${join.lateral ? "LATERAL " : ""}${block(printDerived(source, printer))} AS ${alias}`;
  const table = source === join.alias ? alias : `${printer.dialect.quoteName(source)} AS ${alias}`;
  if (!filterFirst || !liveRows) return table;
  return `(SELECT * FROM ${table} WHERE ${printer.print(liveRows).text}) AS ${alias}`;
}

function printJoin(join: Join, printer: Printer, filterFirst: boolean): string {
  printer.dialect.vet?.(join);
  const source = printSource(join, printer, filterFirst);
  const on = printConditions("ON", [join.on, filterFirst ? undefined : join.liveRows], printer);
  if (!on) return `${printer.dialect.crossJoin} ${source}`;
  return `${join.kind === "inner" ? "" : `${join.kind.toUpperCase()} `}JOIN ${source} ${on}`;
}

/** A computed column is named rather than worked out again. */
function printOrderBy({ orderBy }: Select, core: SelectCore, printer: Printer): string[] {
  return orderBy.map((ordering) => {
    const { expression } = ordering;
    if (expression.kind === "column") {
      // A key that places the nulls would cost the index, so it is left out where there are none.
      const isPresent =
        printer.settings && printer.dialect.nullRank && rejectsNull(core.where, expression);
      const key = isPresent ? { ...expression, nullable: false } : expression;
      return printOrdering({ ...ordering, expression: key }, printer);
    }
    const key = printSortKey(ordering, printer);
    const output = core.outputs.find((item) => printOutput(item.expression, printer).text === key);
    return printOrdering(ordering, printer, output ? printer.dialect.quoteName(output.name) : key);
  });
}

function rejectsNull(test: QueryExpression | undefined, column: QueryExpression): boolean {
  const isColumn = (value: QueryExpression): boolean =>
    value.kind === "cast" ? isColumn(value.operand) : keyOf(value) === keyOf(column);
  if (test?.kind === "inList") return isColumn(test.operand);
  if (test?.kind !== "operation") return false;
  const { operator, operands } = test;
  if (operator === "and") return operands.some((each) => rejectsNull(each, column));
  if (operator === "or") return operands.every((each) => rejectsNull(each, column));
  if (operator === "in") return isColumn(operands[0]!);
  return !["isNull", "isDistinct", "not"].includes(operator) && operands.some(isColumn);
}
