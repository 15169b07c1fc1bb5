import { walk, type ast } from "../../../grammar/index.js";
import { constantOf } from "../../schema/expression-tools.js";
import { withoutSecrets } from "../../schema/index.js";
import type { Statement } from "../../schema/query-tree.js";
import type { Query, QueryStatement, RowShape } from "../../schema/query.js";
import type { Field } from "../../schema/schema.js";
import { slotsOf, type Slot } from "../expressions/scope.js";
import { faultWatcher, type CheckedBody } from "./checked-body.js";
import { bindingIndex, newBody, tablesBeneath, type Body, type Tables } from "./context.js";
import { checkNativeQuery } from "./native.js";
import { withOwnNames } from "./result-names.js";
import { checkResult } from "./results.js";
import { readShape, resultShape, type DeclaredShape } from "./shapes.js";
import { storedOutput } from "./sources.js";
import {
  checkStatement,
  mapTargets,
  printStatement,
  statementContext,
  withBindings,
  type Owner,
} from "./statements.js";

export function checkQuery(
  node: ast.QueryDeclaration,
  model: string | undefined,
  site: Omit<Owner, "body">,
  tables: Tables,
): Query | undefined {
  const { context, symbol } = site;
  const declared = readShape(node.parameters, symbol, context);
  const parameters: Slot[] = [];
  const body = newBody(tables, parameters);
  parameters.push(...parameterSlots(declared, body));
  const owner = { ...site, body };
  const checked =
    node.body.kind === "sqlBody"
      ? checkSqlBody(node, node.body, owner)
      : checkNativeQuery(node.body, owner);
  const result = checked && checkResult(node.result, checked.produced, context);
  if (node.broken) return undefined;

  if (node.body.kind === "sqlBody") {
    walk(node.body, (each) => {
      if (each.kind !== "parameterUse") return;
      body.named.add((node.parameters[(each.position ?? 0) - 1] ?? each).name.text);
    });
  }
  for (const { name } of node.parameters) {
    if (!body.named.has(name.text)) context.report("unused-parameter", name, { name: name.text });
  }
  if (!checked || !result) return undefined;
  const used = [...body.used];
  return {
    ...context.declared(node),
    model,
    parameters: withCounts(declared, body),
    result,
    statements: checked.statements,
    reads: tablesBeneath(used),
    singles: used.filter(({ kind }) => kind === "single").map(({ name }) => name),
    native: node.body.kind === "nativeBody",
  };
}

function parameterSlots({ fields, brokenNames }: DeclaredShape, body: Body): Slot[] {
  const slots = slotsOf(fields, (field) => {
    const { name, type, scalar, nullable } = field;
    const slot = { kind: "value", name, declared: field } as const;
    if (field.computed) return { ...slot, value: constantOf(null, type) };
    const binding = bindingIndex(body, { parameter: field.column });
    return { ...slot, value: { kind: "parameter", binding, type, scalar, nullable } };
  });
  return [...slots, ...brokenNames.map((name): Slot => ({ kind: "unusable", name }))];
}

/** Databases disagree about a negative `limit`, so the runtime refuses one. */
function withCounts({ fields, columns }: RowShape, { counts }: Body): RowShape {
  const bounded = <F extends Field>(field: F): F =>
    field.kind === "column" && counts.has(field.column) ? { ...field, rules: { min: 0 } } : field;
  return { fields: fields.map(bounded), columns: columns.map(bounded) };
}

function checkSqlBody(
  query: ast.QueryDeclaration,
  { statements: nodes, attributes }: ast.SqlBody,
  owner: Owner,
): CheckedBody | undefined {
  const { context, body } = owner;
  for (const { name, range } of attributes) {
    context.report(
      "misplaced-attribute",
      { range },
      { name: `@@${name.text}`, place: "in a query", belongs: "in a model or view" },
    );
  }
  const isFaultless = faultWatcher(owner);
  const steps = nodes.map((node) => {
    const inner = statementContext(node, owner);
    return { node, inner, checked: checkStatement(node, inner) };
  });
  const last = steps.at(-1);
  const found = last?.checked?.outputs;
  const outputs =
    found && query.result?.name.text !== "value" ? withOwnNames(found, last.inner) : found;
  if (!last || query.broken || !isFaultless() || steps.some(({ checked }) => !checked))
    return undefined;

  const printed = steps.map(({ node, inner, checked }) => {
    if (node.kind === "select" && node !== last.node) context.report("discarded-rows", node, {});
    const { statement, outputs: given, write } = checked!;
    const texts = printStatement(given?.rowOf ? asStored(statement) : statement, node, inner);
    const { locks } = inner.site;
    return (
      texts &&
      mapTargets(texts, (each): QueryStatement => ({ ...withBindings(each, body), write, locks }))
    );
  });
  if (printed.includes(undefined)) return undefined;
  return {
    statements: mapTargets(printed[0]!, (_, target) => printed.map((each) => each![target]!)),
    produced: outputs && {
      row: outputs.rowOf
        ? withoutSecrets(outputs.rowOf)
        : resultShape(outputs, context.source.path),
      rowOf: outputs.rowOf?.name,
      certain: last.checked!.certain ?? false,
      single: last.checked!.single,
    },
  };
}

/** A whole row goes through its model's own mapper, which reads each column as it is stored. */
function asStored(statement: Statement): Statement {
  if (statement.kind !== "select")
    return { ...statement, returning: statement.returning.map(storedOutput) };
  const { body } = statement;
  return body.kind === "core"
    ? { ...statement, body: { ...body, outputs: body.outputs.map(storedOutput) } }
    : statement;
}
