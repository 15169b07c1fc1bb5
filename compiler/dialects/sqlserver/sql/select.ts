import { Unsupported } from "../../../contracts/target-sql.js";
import { BIGINT_MAX } from "../../../schema/expression-numbers.js";
import type {
  CommonTable,
  Join,
  Output,
  QueryExpression,
  Select,
  SelectCore,
  SetOperation,
} from "../../../schema/query-tree.js";
import { castTo } from "../../shared/sql/fragment.js";
import { block, clause, lines } from "../../shared/sql/layout.js";
import { constantValue } from "../../shared/sql/portable.js";
import { printConditions } from "../../shared/sql/print-select.js";
import { quoteName, typeName } from "./literals.js";
import { groupKeys, hasSubquery, outputOf, sortKeys } from "./ordering.js";
import type { Printer } from "./printer.js";
import { byCodePoint } from "./text.js";

/** A `recursive` query is nested too, and each of its columns must have exactly one type. */
type Position = "outermost" | "nested" | "recursive";

export function printSelect(select: Select, printer: Printer, position: Position): string {
  if (select.with.length > 0 && position !== "outermost") {
    throw new Unsupported("`with` inside another query", select);
  }
  return lines(
    select.with.length > 0 && `WITH ${select.with.map((t) => commonTable(t, printer)).join(", ")}`,
    printBody(select.body, printer, position),
    printPage(select, printer),
  );
}

function commonTable({ name, query, recursive }: CommonTable, printer: Printer): string {
  const body = printSelect(query as Select, printer, recursive ? "recursive" : "nested");
  return `${quoteName(name)} AS ${block(body)}`;
}

/** A view or a subquery can have an order only for the sake of a limit. */
function printPage(select: Select, printer: Printer): string | undefined {
  const { body, orderBy, limit, offset } = select;
  if (!limit && !offset) return undefined;
  const keys = sortKeys(orderBy, printer);
  const isMerged = body.kind === "set" || body.distinct;
  const outputs = body.kind === "core" ? body.outputs : [];
  const isOutput = (key: string): boolean =>
    outputs.some(
      ({ expression }) => outputOf(expression, printer).text === key.replace(/ DESC$/, ""),
    );
  if (isMerged && !keys.every(isOutput)) {
    throw new Unsupported(
      "a limit on `distinct` rows sorted by an optional value, an enum or a UUID",
      select,
    );
  }
  const order = clause("ORDER BY", keys.length > 0 ? keys : [isMerged ? "1" : "(SELECT NULL)"]);
  // FETCH takes no 0.
  if (constantValue(limit) === "0") return lines(order, `OFFSET ${BIGINT_MAX} ROWS`);
  return lines(
    order,
    `OFFSET ${offset ? printer.value(offset).text : 0} ROWS`,
    limit && `FETCH NEXT ${printer.value(limit).text} ROWS ONLY`,
  );
}

function printBody(body: SelectCore | SetOperation, printer: Printer, position: Position): string {
  if (body.kind === "core") {
    const outputs = body.outputs.map((output) => printOutput(output, printer, position));
    return lines(
      clause(body.distinct ? "SELECT DISTINCT" : "SELECT", outputs),
      printFrom(body, printer),
      body.groupBy.length > 0 && groupBy(body, printer),
      printConditions("HAVING", [body.having], { print: printer.condition }),
    );
  }
  const { operator, all } = body;
  if (all && operator !== "union") throw new Unsupported(`\`${operator} all\``, body);
  if (!all && position === "recursive") {
    throw new Unsupported("a recursive query with `union` rather than `union all`", body);
  }
  return lines(
    printBody(body.left, printer, position),
    `${operator.toUpperCase()}${all ? " ALL" : ""}`,
    printBody(body.right, printer, position),
  );
}

function groupBy(core: SelectCore, printer: Printer): string | undefined {
  const keys = groupKeys(core.groupBy, printer);
  if (keys.length === 0) throw new Unsupported("grouping by constants alone", core);
  if (keys.some(hasSubquery)) throw new Unsupported("grouping by a subquery or by JSON", core);
  return clause("GROUP BY", keys);
}

function printOutput({ name, expression }: Output, printer: Printer, position: Position): string {
  const { type, kind } = expression;
  let value = outputOf(expression, printer);
  // 1 and 0 are ints until a cast says otherwise.
  if (position === "recursive" || (type.kind === "bool" && kind !== "column")) {
    const isTyped = position !== "recursive" && value.text.endsWith(" AS bit)");
    if (!isTyped) value = castTo(typeName(type), value);
    if (type.kind === "string" || type.kind === "enum") value = byCodePoint(value);
  }
  const alias = quoteName(name);
  return kind === "column" && value.text.endsWith(`.${alias}`)
    ? value.text
    : `${value.text} AS ${alias}`;
}

/** Where a join may keep unmatched rows of its right side, deleted rows must go before any join. */
function printFrom({ from, where }: SelectCore, printer: Printer): string {
  const early = from.some(({ kind }) => kind === "right" || kind === "full");
  const late = (join: Join | undefined): QueryExpression | undefined =>
    early ? undefined : join?.liveRows;
  const sources = from.map((join, index) => {
    const source = printSource(join, early ? join.liveRows : undefined, printer);
    if (index === 0) return `FROM ${source}`;
    const on = printConditions("ON", [join.on, late(join)], { print: printer.condition });
    return on ? `${join.kind.toUpperCase()} JOIN ${source} ${on}` : `CROSS JOIN ${source}`;
  });
  const filter = printConditions("WHERE", [late(from[0]), where], { print: printer.condition });
  return lines(...sources, filter);
}

function printSource(join: Join, only: QueryExpression | undefined, printer: Printer): string {
  const { source } = join;
  const alias = quoteName(join.alias);
  if (typeof source !== "string") return `${printer.subquery(source)} AS ${alias}`;
  const table = source === join.alias ? alias : `${quoteName(source)} AS ${alias}`;
  return only
    ? `(SELECT * FROM ${table} WHERE ${printer.condition(only).text}) AS ${alias}`
    : table;
}
