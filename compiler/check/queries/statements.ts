import type { ast } from "../../../grammar/index.js";
import type { Stages } from "../../../runtime/for-compiler.js";
import { drivenTargets } from "../../contracts/dialect.js";
import type { PrintedStatement } from "../../contracts/target-sql.js";
import type { Statement } from "../../schema/query-tree.js";
import type { BoundSql } from "../../schema/query.js";
import type { PerTarget } from "../../schema/types.js";
import { printForTargets } from "../expressions/portability.js";
import { snakeCase } from "../naming/case.js";
import { derivedName } from "../naming/database-names.js";
import type { Context } from "../state/context.js";
import type { SchemaSymbol } from "../state/symbols.js";
import type { Body, QueryContext, SqlScope } from "./context.js";
import { checkWrite, standsAlone } from "./common-writes.js";
import { NameAllocator } from "./name-allocator.js";
import { checkSelect } from "./select.js";
import { queryTerms } from "./terms.js";
import type { CheckedStatement } from "./writes.js";

/** A query or view, as its statements see it. */
export interface Owner {
  readonly context: Context;
  readonly symbol: SchemaSymbol;
  readonly body: Body;
  readonly scopes: SqlScope[];
}

/** A statement with a syntax error is looked through in silence, for the editor's sake. */
export function statementContext(
  node: ast.Statement,
  { context, symbol, body, scopes }: Owner,
): QueryContext {
  const { project, source } = context;
  const { tables } = body;
  const inWith = (node.with?.tables ?? []).flatMap((it) =>
    it.kind === "commonWrite" ? it.write : [],
  );
  const written = [...inWith, ...(node.kind === "select" ? [] : [node])].flatMap(
    ({ table: { name } }) => {
      const model =
        tables.models.get(name.text) ?? tables.models.get(tables.ownerOf(name.text) ?? "");
      return model?.table.toLowerCase() ?? [];
    },
  );
  const reserved = written.length > 0 ? [...written, "excluded"] : [];
  const { settings, dialects } = project;
  const isView = symbol.kind === "view";
  const targets = isView ? settings.targets : drivenTargets(settings.targets, dialects);
  return {
    file: source.path,
    report: node.broken ? () => {} : context.report,
    enums: project.enums,
    onReference: (location, declared) => project.symbols.use(location, declared),
    ranges: new Map(),
    scope: { sources: [] },
    root: node,
    place: "a query",
    inDdl: symbol.kind === "view",
    mayVary: true,
    notNull: new Set(),
    terms: queryTerms,
    site: {
      targets: targets.map((target) => dialects[target]),
      settings,
      functions: tables.functions,
      pasted: false,
      locks: false,
    },
    commonWrites: inWith.length > 0 && !isView ? [] : undefined,
    body,
    aliases: new NameAllocator(
      reserved,
      (name) => project.databaseNames.has(name) || reserved.includes(name),
    ),
    commonTables: new Map(),
    withDeleted: false,
    windows: [],
    hasGroups: false,
    notNullInAnyRow: new Set(),
    columnName: (name) => (symbol.kind === "view" ? derivedName(context, name) : snakeCase(name)),
    writesOneRow: false,
    define(name) {
      const declared = context.declared({ name });
      // One query may use an alias twice, so each is told apart by its place among the symbols.
      const owner = { ...symbol, id: `${symbol.id}#${body.aliasCount++}` };
      if (!name.broken) project.symbols.define("alias", declared, { owner });
      return declared;
    },
    recordScope: (scope) => scopes.push(scope),
  };
}

export function checkStatement(
  node: ast.Statement,
  context: QueryContext,
): CheckedStatement | undefined {
  const checked = node.kind === "select" ? checkRead(node, context) : checkWrite(node, context);
  const { commonWrites } = context;
  if (!checked || !commonWrites) return checked;
  if (checked.write && !standsAlone(checked.write, node, context)) return undefined;
  const tables = [...commonWrites, ...(checked.write ? [checked.write] : [])].flatMap(
    (it) => it.tables,
  );
  return { ...checked, write: { tables, operation: "unknown", follow: [], several: true } };
}

function checkRead(node: ast.Select, context: QueryContext): CheckedStatement | undefined {
  const rows = checkSelect(node, context);
  if (!rows) return undefined;
  const { select, atLeastOne, atMostOne } = rows;
  return { statement: select, outputs: rows, certain: atLeastOne, single: atMostOne };
}

export function printStatement(
  statement: Statement,
  node: ast.Statement,
  context: QueryContext,
  spelling: "plain" | "fixed" = "plain",
): PerTarget<PrintedStatement> | undefined {
  const place = context.inDdl ? "view" : "statement";
  const { settings, targets } = context.site;
  return printForTargets(targets, node, context, (sql, enums) =>
    sql.statement(statement, enums, {
      place,
      settings: spelling === "plain" ? settings : undefined,
    }),
  );
}

/** With the query's bindings in place of their numbers. */
export function withBindings(printed: PrintedStatement, body: Body): BoundSql {
  const { sql, bindings, stages, singly } = printed;
  const inner = Object.entries(stages ?? {}).map(([name, stage]) => [
    name,
    withBindings(stage, body),
  ]);
  return {
    sql,
    bindings: bindings.map((each) => {
      if (typeof each === "number") return body.bindings[each]!;
      return "of" in each ? { ...body.bindings[each.of], as: each.as } : each;
    }),
    ...(stages && { stages: Object.fromEntries(inner) as Stages<BoundSql> }),
    ...(singly && { singly }),
  };
}

export function mapTargets<From, To>(
  values: PerTarget<From>,
  change: (value: From, target: keyof PerTarget<From>) => To,
): PerTarget<To> {
  const entries = Object.entries(values) as [keyof PerTarget<From>, From][];
  return Object.fromEntries(entries.map(([target, value]) => [target, change(value, target)]));
}
