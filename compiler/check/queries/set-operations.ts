import type { ast } from "../../../grammar/index.js";
import { castOf } from "../../schema/expression-tools.js";
import { sharedOrigins } from "../../schema/origins.js";
import type { QueryTerm, SelectCore, SetOperation } from "../../schema/query-tree.js";
import { allPresent } from "../../util/collections.js";
import { noteDifference } from "../expressions/constructs.js";
import { fail, placed, type Value } from "../expressions/context.js";
import { isTextConstant, mismatch, unify } from "../expressions/convert.js";
import { leavesOf, mapLeaves, type Slot } from "../expressions/scope.js";
import { isNullConstant, STRING } from "../expressions/types.js";
import type { QueryContext } from "./context.js";
import { comparableValues, valuesOf } from "./outputs.js";
import { checkCore, checkSelect, selectFrom, type Hints, type Rows } from "./select.js";

export interface Arm {
  readonly node: ast.SelectBody;
  /** How it joins those before it. Absent for the first. */
  readonly operation?: ast.SetOperation;
}

export function armsOf(node: ast.SelectBody): Arm[] {
  if (node.kind === "values") return rowsAsArms(node);
  if (node.kind !== "setOperation") return [{ node }];
  return [...armsOf(node.left), { node: node.right, operation: node }];
}

/** `values` is a `union all` of its rows, with the columns `column1` and so on. */
function rowsAsArms({ rows }: ast.Values): Arm[] {
  return rows.map(({ items: values, range }, at) => {
    const items = values.map((expression, place): ast.ResultColumn => {
      const alias = {
        kind: "name",
        text: `column${place + 1}`,
        quoted: false,
        range,
        broken: true,
      } as const;
      return {
        kind: "resultColumn",
        expression,
        range: expression.range,
        ...(at === 0 && { alias }),
      };
    });
    const node: ast.SelectCore = {
      kind: "selectCore",
      distinct: false,
      items,
      groupBy: [],
      windows: [],
      range,
    };
    const operation = {
      kind: "setOperation",
      operator: "union",
      all: true,
      left: node,
      right: node,
      range,
    } as const;
    return at === 0 ? { node } : { node, operation };
  });
}

export function checkSetOperation(
  node: ast.SetOperation | ast.Values,
  context: QueryContext,
  hints: Hints,
): Rows | undefined {
  const arms = armsOf(node);
  const checked = checkArms(arms, context, hints);
  return checked && combine(arms, checked, context);
}

export function checkArms(
  arms: readonly Arm[],
  context: QueryContext,
  hints: Hints,
): Rows[] | undefined {
  const checked: (Rows | undefined)[] = [];
  for (const { node } of arms)
    checked.push(checkArm(node, context, checked[0] ? hintsFrom(checked[0]) : hints));
  return allPresent(checked);
}

export function hintsFrom({ slots }: Pick<Rows, "slots">): Hints {
  return slots.map((slot) =>
    slot.kind === "value" && !isNullConstant(slot.value) && !isTextConstant(slot.value)
      ? slot.value.type
      : undefined,
  );
}

/** Gives a plain core, which is all that SQLite takes as an operand. */
function checkArm(node: ast.SelectBody, context: QueryContext, hints: Hints): Rows | undefined {
  if (node.kind === "selectCore") return checkCore(node, [], node, context, hints);
  if (node.kind === "setOperation") noteDifference("loose intersect", node, context);
  const rows =
    node.kind === "select"
      ? checkSelect(node, context, hints)
      : checkSetOperation(node, context, hints);
  return rows && selectFrom(rows, [], context);
}

export function combine(
  arms: readonly Arm[],
  checked: readonly Rows[],
  context: QueryContext,
): Rows | undefined {
  const first = checked[0]!;
  if (
    !checked.every(
      (rows, index) => index === 0 || hasSameShape(first, rows, arms[index]!.node, context),
    )
  )
    return undefined;
  const comparesRows = arms.some(
    ({ operation }) => operation && !(operation.operator === "union" && operation.all),
  );
  if (comparesRows && !comparableValues(first.slots, "compared by a set operation", context))
    return undefined;

  const byArm = checked.map(valuesOf);
  const columns = allPresent(
    byArm[0]!.map((_, column) =>
      unify(
        byArm.map((values) => values[column]!),
        context,
      ),
    ),
  );
  if (!columns) return undefined;
  const cores = checked.map(({ select }, arm): SelectCore => ({
    ...(select.body as SelectCore),
    outputs: columns.map(({ values }, column) => ({
      name: first.sqlNames[column]!,
      expression: withoutCollation(values[arm]!),
    })),
  }));
  const body = arms.slice(1).reduce<SelectCore | SetOperation>((left, { operation }, index) => {
    const { operator, all } = operation!;
    return placed<SetOperation>(
      { kind: "set", operator, all, left, right: cores[index + 1]! },
      operation!,
      context,
    );
  }, cores[0]!);

  let column = 0;
  const slots = first.slots.map((slot, index) => {
    const typed = mapLeaves(slot, (leaf) => {
      const { values, type, scalar } = columns[column]!;
      const nullable = mayBeNull(
        arms,
        values.map((value) => value.nullable),
      );
      const value: Value = {
        kind: "column",
        column: first.sqlNames[column++]!,
        type,
        nullable,
        scalar,
        origins: sharedOrigins(values),
      };
      return { ...leaf, value: placed(value, leaf.value, context) };
    });
    if (typed.kind !== "embedded") return typed;
    const others = checked.map((rows) => rows.slots[index]!);
    return {
      ...typed,
      nullable: mayBeNull(
        arms,
        others.map((other) => other.kind === "embedded" && other.nullable),
      ),
    };
  });
  const select = { kind: "select", with: [], body, orderBy: [] } as const;
  return {
    ...first,
    slots,
    select,
    rowOf: undefined,
    lockable: undefined,
    atMostOne: false,
    atLeastOne: false,
  };
}

function mayBeNull(arms: readonly Arm[], nullable: readonly boolean[]): boolean {
  return nullable.reduce((left, right, index) => {
    const { operator } = arms[index]!.operation!;
    return operator === "union" ? left || right : operator === "intersect" ? left && right : left;
  });
}

/** The arms may differ in collation, which the printer settles for all of them together. */
export function withoutCollation(value: Value): Value {
  if (value.kind !== "column" || !value.collation) return value;
  return castOf<QueryTerm>(value, value.type.kind === "enum" ? value.type : STRING);
}

function hasSameShape(
  first: Rows,
  other: Rows,
  node: ast.NodeBase,
  context: QueryContext,
): boolean {
  const [expected, actual] = [first.slots.length, other.slots.length];
  if (expected !== actual) {
    fail(context, node, "column-count-mismatch", {
      what: "This side of the set operation",
      expected,
      actual,
    });
    return false;
  }
  return first.slots.every((slot, index) => {
    const counterpart = other.slots[index]!;
    const [leaves, others] = [leavesOf(slot), leavesOf(counterpart)];
    const alike =
      describe(slot) === describe(counterpart) &&
      leaves.every((leaf, at) => leaf.encrypted === others[at]?.encrypted);
    if (!alike)
      mismatch(
        others[0]!.value,
        describe(slot),
        context,
        "Each side must have the same embedded and encrypted fields.",
      );
    return alike;
  });
}

function describe(slot: Slot): string {
  if (slot.kind === "embedded") return `a whole \`${slot.typeName}\``;
  return slot.kind === "value" && slot.encrypted
    ? `the encrypted \`${slot.encrypted.name}\``
    : "a plain value";
}
