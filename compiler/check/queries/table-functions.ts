// Functions in `from`.
import type { ast } from "../../../grammar/index.js";
import type { Construct } from "../../schema/constructs/index.js";
import { constantOf } from "../../schema/expression-tools.js";
import { columnsIn } from "../../schema/query-tools.js";
import type { ConstructTerm } from "../../schema/query-tree.js";
import type { ListType, ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { checkArgument } from "../expressions/arguments.js";
import { checkExpression } from "../expressions/check-expression.js";
import { allHave, constructOf, OR_NULL, requires } from "../expressions/constructs.js";
import { fail, type Value } from "../expressions/context.js";
import { checkSeries } from "../expressions/series.js";
import type { Slot } from "../expressions/scope.js";
import { JSON_VALUE, LONG, STRING } from "../expressions/types.js";
import { didYouMean } from "../names.js";
import { within, type QueryContext } from "./context.js";
import { refuseAggregates } from "./misplaced-aggregates.js";
import type { JoinedSource } from "./sources.js";

type ColumnOf = (name: string, type: ValueType, nullable?: boolean) => Value;

interface Found {
  readonly construct: Construct;
  readonly operands: readonly Value[];
  /** One with no name takes that of its table. */
  readonly columns: readonly (readonly [name: string, value: Value])[];
  /** It counts its rows in `key`. */
  readonly numbered?: true;
}

interface TableFunction {
  readonly signature: string;
  readonly arity: readonly [least: number, most: number];
  readonly check: (
    given: readonly ast.Expression[],
    column: ColumnOf,
    context: QueryContext,
  ) => Found | undefined;
}

const unnest: TableFunction["check"] = (given, column, context) => {
  const operands = allPresent(given.map((each) => checkArgument(each, "list", context)));
  const types = operands?.map(({ type }) => (type as ListType).element);
  if (!operands || !types) return undefined;
  if (types.length > 1) {
    const columns = types.map((type, at) => ["unnest", column(`value${at}`, type, true)] as const);
    return { construct: "unnest several", operands, columns, numbered: true };
  }
  const item = constructOf("unnest item", [column("value", types[0]!)], types[0]!);
  return { construct: "unnest", operands, columns: [["", item]], numbered: true };
};

const series: TableFunction["check"] = (given, column, context) => {
  const found = checkSeries(given, context);
  if (!found) return undefined;
  const { operands, type } = found;
  if (operands.flatMap(columnsIn).length > 0 && !requires("lateral", given[0]!, context))
    return undefined;
  const construct = type.kind === "datetime" ? "series of times" : "series";
  return { construct, operands, columns: [["", column("value", type)]] };
};

function ofJson(construct: "json elements" | "json members", toText: boolean): TableFunction {
  return {
    signature: "(json)",
    arity: [1, 1],
    check([given], column, context) {
      const document = checkArgument(given!, "json", context);
      const json = column("value", JSON_VALUE, true);
      const value = toText ? constructOf("->>", [json, constantOf("$", STRING)], STRING) : json;
      if (!document) return undefined;
      if (construct === "json elements")
        return { construct, operands: [document], columns: [["value", value]], numbered: true };
      return {
        construct,
        operands: [document],
        columns: [
          ["key", column("key", STRING)],
          ["value", value],
        ],
      };
    },
  };
}

/** SQLite's takes arrays too, and its values have no fixed type. */
const jsonEach: TableFunction["check"] = (given, column, context) => {
  if (!allHave("json children", context))
    return ofJson("json members", false).check(given, column, context);
  const operands = allPresent(given.map((each) => checkExpression(each, context)));
  const type = operands?.[0]!.type;
  const untyped = (name: string): ConstructTerm =>
    constructOf("untyped column", [column(name, STRING, true)], STRING, {
      ...OR_NULL,
      untyped: true,
    });
  const value =
    type?.kind === "list"
      ? constructOf("unnest item", [column("value", type.element)], type.element)
      : untyped("value");
  return (
    operands && {
      construct: "json children",
      operands,
      columns: [
        ["key", untyped("key")],
        ["value", value],
      ],
    }
  );
};

const TABLE_FUNCTIONS = new Map<string, TableFunction>([
  ["unnest", { signature: "(list, ...)", arity: [1, 100], check: unnest }],
  ["generate_series", { signature: "(from, to, step?)", arity: [2, 3], check: series }],
  ["json_each", { signature: "(json)", arity: [1, 1], check: jsonEach }],
  ["jsonb_each", ofJson("json members", false)],
  ...["json", "jsonb"].flatMap((prefix) => [
    [`${prefix}_each_text`, ofJson("json members", true)] as const,
    [`${prefix}_array_elements`, ofJson("json elements", false)] as const,
    [`${prefix}_array_elements_text`, ofJson("json elements", true)] as const,
  ]),
]);

export const TABLE_FUNCTION_NAMES = [...TABLE_FUNCTIONS.keys()];

export function checkFunctionSource(node: ast.FunctionSource, outer: QueryContext): JoinedSource {
  const context = within(outer, "`from`");
  const name = (node.alias ?? node.call.name).text;
  const alias = context.aliases.take(name);
  const column: ColumnOf = (own, type, nullable = false) => ({
    kind: "column",
    source: alias,
    column: own,
    type,
    nullable,
  });
  const found = checkTableCall(node, column, context);
  const source = { name, declared: node.alias && context.define(node.alias) };
  if (!found) return { ...source, slots: [], broken: true, join: { source: "", alias } };

  const place = constructOf("unnest place", [column("key", LONG)], LONG);
  const columns = [...found.columns, ...(node.ordinality ? [["ordinality", place] as const] : [])];
  const excess = node.columns?.[columns.length];
  if (excess) {
    const counts = { expected: node.columns.length, actual: columns.length };
    fail(context, excess, "column-count-mismatch", { what: `\`${name}\``, ...counts });
  }
  const slots = columns.map(([own, value], at): Slot => {
    const given = node.columns?.[at];
    return {
      kind: "value",
      name: given?.text ?? (own || name),
      declared: given && context.define(given),
      value,
    };
  });
  const call = constructOf(found.construct, found.operands, LONG);
  return { ...source, slots, join: { source: "", alias, call } };
}

function checkTableCall(
  { call, ordinality }: ast.FunctionSource,
  column: ColumnOf,
  context: QueryContext,
): Found | undefined {
  const name = call.name.text.toLowerCase();
  const known = TABLE_FUNCTIONS.get(name);
  if (!known)
    return fail(
      context,
      call.name,
      "unknown-table",
      { name },
      didYouMean(name, TABLE_FUNCTION_NAMES),
    );
  const invalid = (problem: string): undefined =>
    fail(context, call, "invalid-call", {
      problem: `\`${name}\` ${problem}`,
      signature: name + known.signature,
    });
  const [least, most] = known.arity;
  if (
    call.arguments.length < least ||
    call.arguments.length > most ||
    call.over ||
    call.filter ||
    call.distinct
  )
    return invalid("cannot take these arguments");
  const found = known.check(call.arguments, column, context);
  if (!found || !found.operands.every((each) => refuseAggregates(each, context))) return undefined;
  if (ordinality && !found.numbered) return invalid("cannot be `with ordinality`");
  return requires(found.construct, call, context) ? found : undefined;
}
