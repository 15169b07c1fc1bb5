import {
  Unsupported,
  type OwnBinding,
  type PrintedStatement,
} from "../../../contracts/target-sql.js";
import { BIGINT_MAX } from "../../../schema/expression-numbers.js";
import { columnsIn } from "../../../schema/query-tools.js";
import type { QueryExpression } from "../../../schema/query-tree.js";
import type { Printer, Site } from "../../shared/sql/dialect.js";
import { sql, type Sql } from "../../shared/sql/fragment.js";
import { clause, finish, parameterMark } from "../../shared/sql/layout.js";
import { constantValue } from "../../shared/sql/portable.js";
import { createPrinter } from "../../shared/sql/print-expression.js";
import { inListParameter } from "./lists.js";

/** The marks of the dialect's own bindings start here, past those of any query. */
const OWN = 1_000_000;

/** `found` is the placeholder for the rows that the stage before found, and `mark` makes others. */
export type PrintStage = (
  printer: Printer,
  found: string,
  mark: (binding: OwnBinding) => string,
) => string;

export function stage(site: Site, print: PrintStage): PrintedStatement {
  const { dialect, place } = site;
  const own: OwnBinding[] = [];
  const counts: QueryExpression[] = [];
  const mark = (binding: OwnBinding): string => parameterMark(OWN + own.push(binding) - 1);

  /** `LIMIT` takes a number or a placeholder, and nothing else. */
  function rowCount(count: QueryExpression): Sql {
    if (count.kind === "constant") return sql(constantValue(count)!);
    const [given, otherwise, more] =
      count.kind === "call" && count.name === "coalesce" ? count.operands : [count];
    // These are what the checker puts in place of a null.
    const ifNull = otherwise ? constantValue(otherwise) : "0";
    if (given!.kind === "parameter" && !more && (ifNull === "0" || ifNull === String(BIGINT_MAX))) {
      return sql(mark({ of: given!.binding, as: ifNull === "0" ? "offset" : "limit" }));
    }
    if (place === "view" || columnsIn(count).length > 0) {
      const what = place === "view" ? "is worked out, in a view" : "reads a table";
      throw new Unsupported(`a \`limit\` or \`offset\` that ${what}`, columnsIn(count)[0] ?? count);
    }
    return sql(mark({ found: counts.push(count) - 1 }));
  }

  const spell = (node: QueryExpression, inner: Printer): Sql | undefined =>
    (node.kind === "inList" ? inListParameter(node, inner, mark) : undefined) ??
    dialect.spell!(node, inner);
  const printer = createPrinter({ ...site, dialect: { ...dialect, rowCount, spell } });
  const bindings: (number | OwnBinding)[] = [];
  const text = finish(print(printer, mark({ found: "rows" }), mark), (binding) => {
    bindings.push(binding < OWN ? binding : own[binding - OWN]!);
    return "?";
  });
  if (counts.length === 0) return { sql: text, bindings };
  if (bindings.includes(own[0]!)) {
    throw new Unsupported(
      "a `limit` or `offset` that is worked out in this part of a write",
      counts[0]!,
    );
  }
  const worked = stage(site, (inner) =>
    clause(
      "SELECT",
      counts.map((count) => inner.print(count).text),
    )!,
  );
  return { sql: text, bindings, stages: { counts: worked } };
}
