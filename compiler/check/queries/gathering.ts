// The aggregates that each dialect has its own spelling of.
import type { ast } from "../../../grammar/index.js";
import { FUNCTIONS } from "../../schema/constructs/index.js";
import type { ConstructTerm, Ordering } from "../../schema/query-tree.js";
import { allPresent } from "../../util/collections.js";
import { asArgument } from "../expressions/arguments.js";
import { checkText } from "../expressions/comparisons.js";
import { allHave, requires } from "../expressions/constructs.js";
import { checkDeclaredCall, checkOperands, databaseCall } from "../expressions/database-calls.js";
import type { FunctionSpec } from "../expressions/function-table.js";
import { arrayType, checkItem } from "../expressions/nested.js";
import { JSON_VALUE } from "../expressions/types.js";
import type { Typing } from "./aggregates.js";
import type { QueryContext } from "./context.js";

export function checkGathering(
  node: ast.Call,
  { name }: FunctionSpec,
  orderBy: readonly Ordering[] | undefined,
  context: QueryContext,
): Typing | undefined {
  const declared = context.site.functions.get(node.name.text.toLowerCase());
  if (declared) {
    const call = checkDeclaredCall(node, declared, context) as ConstructTerm | undefined;
    return (
      call && {
        construct: call.construct,
        operands: call.operands,
        type: call.type,
        scalar: call.scalar,
        nullable: declared.result!.nullable,
      }
    );
  }
  const typing =
    name in FUNCTIONS
      ? ofTable(node, name as keyof typeof FUNCTIONS, orderBy, context)
      : ofRows(node, name, context);
  return typing && requires(typing.construct!, node, context) ? typing : undefined;
}

function ofTable(
  node: ast.Call,
  construct: keyof typeof FUNCTIONS,
  orderBy: readonly Ordering[] | undefined,
  context: QueryContext,
): Typing | undefined {
  const operands = checkOperands(node, construct, context);
  const sorted = node.keyword === "within" ? orderBy?.[0]?.expression : undefined;
  if (
    !operands ||
    (sorted && construct === "percentile_cont" && !asArgument(sorted, "number", context))
  )
    return undefined;
  return {
    construct,
    operands,
    type: databaseCall(construct, sorted ? [sorted] : operands).type,
    nullable: true,
  };
}

function ofRows(
  { arguments: [first, second] }: ast.Call,
  name: string,
  context: QueryContext,
): Typing | undefined {
  if (second) {
    const operands = allPresent([checkText(first!, context), checkItem(second, context)]);
    return operands && { construct: "json pairs", operands, type: JSON_VALUE };
  }
  const item = checkItem(first!, context);
  if (!item) return undefined;
  const { type: element, nullable, scalar } = item;
  // A list has no nulls and no lists in it. Where it will do, the operators on lists can take it.
  if (
    name === "array_agg" &&
    !nullable &&
    element.kind !== "list" &&
    element.kind !== "json" &&
    allHave("list rows", context)
  )
    return { construct: "list rows", operands: [item], type: { kind: "list", element }, scalar };
  return {
    construct: "json rows",
    operands: [item],
    type: arrayType(item, name === "array_agg" || undefined),
  };
}
