import type { AggregateTerm, ConstructTerm } from "../../../schema/query-tree.js";
import type { Printer, Spelling, Spellings } from "./dialect.js";
import { atom, call, commas, sql, textOf, verbatim, type Part, type Sql } from "./fragment.js";
import { constantValue } from "./portable.js";
import { applyAggregate } from "./print-aggregate.js";

const HOLE = /\{(\d|\*)\}/g;

/** The checker has seen to it that the dialect spells it. */
export function printConstruct(node: ConstructTerm | AggregateTerm, printer: Printer): Sql {
  const name = node.construct!;
  const entry = printer.dialect.spellings[name]!;
  const operands = node.operands.map(printer.print) as [Sql, Sql, Sql];
  if (node.kind === "aggregate" && name === "declared call")
    return applyAggregate(node, printer)(constantValue(node.operands[0])!, ...operands.slice(1));
  const spelling = (typeof entry === "object" ? entry.aggregate : entry) as Spelling<typeof node>;
  if (typeof spelling === "function") return sql(spelling(operands, node, printer));
  if (spelling !== true) return filled(spelling, ...operands);
  return node.kind === "aggregate"
    ? applyAggregate(node, printer)(name, ...operands)
    : call(name, ...operands);
}

/** An operand gets parentheses unless it is a whole argument. */
export function filled(template: string, ...operands: Part[]): Sql {
  const text = template.replace(HOLE, (hole, place: string, at: number) => {
    if (place === "*") return commas(operands);
    const isArgument =
      /(\(|, )$/.test(template.slice(0, at)) && /^[,)]/.test(template.slice(at + hole.length));
    return (isArgument ? textOf : atom)(operands[Number(place)]!);
  });
  return isOneTerm(template) ? sql(text) : verbatim(text);
}

/** A call, a `CASE`, or something in parentheses. */
function isOneTerm(template: string): boolean {
  const inner = /\([^()]*\)/g;
  let outline = template;
  while (outline.search(inner) >= 0) outline = outline.replace(inner, "#");
  return /^(\w*#|CASE (?!.* END .).* END)$/.test(outline);
}

function guarded(condition: string, value: string): string {
  return `CASE WHEN ${condition} THEN ${value} END`;
}

/** What every database with a driver has, in the same words. */
export const commonSpellings = {
  "declared call": ([, ...operands], node) => call(constantValue(node.operands[0])!, ...operands),
  locking: true,
  concat_ws: true,
  octet_length: true,
  power: guarded(
    "{0} > 0 OR ({1} = floor({1}) AND {0} < 0) OR ({0} = 0 AND {1} >= 0)",
    "power({*})",
  ),
  exp: true,
  ln: guarded("{0} > 0", "ln({0})"),
  log10: guarded("{0} > 0", "log10({0})"),
  sin: true,
  cos: true,
  tan: true,
  asin: guarded("abs({0}) <= 1", "asin({0})"),
  acos: guarded("abs({0}) <= 1", "acos({0})"),
  atan: true,
  atan2: true,
  degrees: true,
  radians: true,
  pi: true,
} satisfies Spellings;

/** The whole numbers from one to another by a constant step, for a database with no such function. */
export const recursiveSeries: Spelling = (operands, node, printer) => {
  const within = Number(constantValue(node.operands[2])) > 0 ? "<=" : ">=";
  const first = printer.dialect.recursiveOutput(operands[0], node.type, printer);
  return filled(
    `(WITH RECURSIVE dsm_series (value) AS (SELECT {3} WHERE {0} ${within} {1} UNION ALL ` +
      `SELECT value + {2} FROM dsm_series WHERE value + {2} ${within} {1}) SELECT value FROM dsm_series)`,
    ...operands,
    first,
  );
};
