import type { ast } from "../../../grammar/index.js";
import type { RowShape, View } from "../../schema/query.js";
import { faultWatcher } from "./checked-body.js";
import { usesOf } from "./common-tables.js";
import { tablesBeneath } from "./context.js";
import { readNativeRow, readNativeTexts, tablesIn, textOf } from "./native.js";
import { requireNames } from "./outputs.js";
import { checkSelect } from "./select.js";
import { resultShape } from "./shapes.js";
import { mapTargets, printStatement, statementContext, type Owner } from "./statements.js";

type Definition = RowShape & Pick<View, "sql" | "fixedSql">;

export function checkView(
  node: ast.ViewDeclaration,
  names: Pick<View, "table" | "repository">,
  owner: Owner,
): View | undefined {
  const isFaultless = faultWatcher(owner);
  const definition =
    node.body.kind === "sqlBody"
      ? checkSqlView(node.body, owner)
      : checkNativeView(node.body, owner);
  if (!definition || node.broken || !isFaultless()) return undefined;
  const used = [...owner.body.used];
  return {
    kind: "view",
    ...owner.context.declared(node),
    ...names,
    ...definition,
    reads: used.map(({ table }) => table).sort(),
    tables: tablesBeneath(used),
    indexes: [],
    checks: [],
    foreignKeys: [],
    relations: [],
  };
}

function checkSqlView({ statements }: ast.SqlBody, owner: Owner): Definition | undefined {
  const [node, extra] = statements;
  const wrong = node?.kind === "select" ? extra : node;
  if (wrong) owner.context.report("invalid-view", wrong, { problem: "A view is one `select`" });
  if (node?.kind !== "select") return undefined;
  const isFaultless = faultWatcher(owner);
  const context = statementContext(node, owner);
  const rows = checkSelect(node, context);
  if (!rows || !requireNames(rows, context) || node.broken || !isFaultless()) return undefined;
  const single = [...owner.body.used].find(({ kind }) => kind === "single");
  if (single) {
    return owner.context.report(
      "invalid-view",
      (usesOf(single.name, node, context)[0] ?? usesOf(single.table, node, context)[0])?.name ??
        node,
      {
        problem: `A view cannot read \`${single.name}\`, since a \`single\` has no stored row until it is first used`,
        remedy: "Write a `query`, which stores the row first.",
      },
    );
  }
  const printed = printStatement(rows.select, node, context);
  const fixed = printed && printStatement(rows.select, node, context, "fixed");
  if (!printed || !fixed) return undefined;
  const [sql, fixedSql] = [printed, fixed].map((texts) => mapTargets(texts, (each) => each.sql));
  return { ...resultShape(rows, context.file), sql: sql!, fixedSql };
}

function checkNativeView(node: ast.NativeBody, owner: Owner): Definition | undefined {
  const { context } = owner;
  const texts = readNativeTexts(node, context, context.project.settings.targets);
  if (!node.row) {
    return context.report("invalid-native", node, {
      problem: "A `native` view must declare its row",
      remedy: "Write `{ name: string } native { ... }`.",
    });
  }
  const row = readNativeRow(node.row, owner);
  const sql = mapTargets(texts, ([statement, extra], target) => {
    if (extra) context.report("invalid-view", extra.node, { problem: "A view is one `select`" });
    if (!statement) return "";
    tablesIn(statement, owner);
    // The columns are taken by their place, whatever the text calls them.
    const { quoteName } = context.project.dialects[target].sql;
    const columns = row.columns.map(({ column }) => quoteName(column)).join(", ");
    const name = quoteName("dsm_native");
    return `WITH ${name} (${columns}) AS (\n${textOf(statement)}\n)\nSELECT * FROM ${name}`;
  });
  return { ...row, sql };
}
