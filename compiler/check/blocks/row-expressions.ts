import type { ast } from "../../../grammar/index.js";
import { columnsOf } from "../../schema/expression-tools.js";
import type { Expression } from "../../schema/expression.js";
import type { ColumnField } from "../../schema/schema.js";
import { findCycles } from "../../util/collections.js";
import { checkTableExpression, type Purpose } from "../expressions/index.js";
import { snakeCase } from "../naming/case.js";
import { readChosenName } from "../naming/database-names.js";
import type { Attribute } from "../state/attributes.js";
import { dottedName, type Block, type ChosenName, type Naming } from "../state/block.js";
import { checkTargets } from "../targets.js";
import { checkVerbatim, isVerbatim } from "./verbatim.js";

/** Types an expression over the block's own fields. Gives nothing once it has been reported. */
export function checkRowExpression(
  block: Block,
  node: ast.Expression,
  purpose: Purpose,
  field?: ColumnField,
): Expression | undefined {
  if (isVerbatim(node)) return checkVerbatim(block, node, purpose, field);
  return checkTableExpression(block, node, purpose, field);
}

export function readFieldExpressions(block: Block): void {
  for (const purpose of ["computed", "backfill"] as const) {
    for (const { field, attributes } of block.written) {
      const node = attributes.argument(`@${purpose}`);
      if (!node || field.kind !== "column") continue;
      const expression = checkRowExpression(block, node, purpose, field);
      if (expression) field[purpose] = expression;
    }
  }
  checkComputedInputs(block);
}

function checkComputedInputs({ context, columns, written }: Block): void {
  const computed = columns.filter((field) => field.computed);
  const inputsOf = (field: ColumnField): ColumnField[] => {
    const read = columnsOf(field.computed!);
    return computed.filter(({ column }) => read.includes(column));
  };
  const cycles = findCycles(computed, inputsOf);
  for (const cycle of cycles) {
    context.report("computed-cycle", cycle[0]!.location, { path: cycle.map(dottedName) });
  }
  for (const { field, attributes } of written) {
    if (field.kind !== "column" || !field.computed) continue;
    const [input] = inputsOf(field);
    if (!input || cycles.some((cycle) => cycle.includes(field))) continue;
    checkTargets(
      context,
      attributes.argument("@computed")!,
      ({ computedReadsComputed }) =>
        !computedReadsComputed &&
        `cannot compute a column from \`${input.name}\`, which is computed`,
      "Repeat its expression instead.",
    );
  }
}

export function readChecks(block: Block): void {
  for (const { field, attributes } of block.written) {
    const checks = attributes.all("@check");
    const words = [field.kind === "column" ? field.column : snakeCase(field.name)];
    // A column's one check keeps its name, whatever `@@check` is added beside it.
    const isPlain = field.kind === "column" && checks.length === 1;
    for (const check of checks)
      readCheck(block, check, isPlain ? { words, variant: undefined } : { words });
  }
  for (const check of block.attributes.all("@@check")) readCheck(block, check);
}

function readCheck(block: Block, attribute: Attribute, naming?: Naming): void {
  const chosen = readConstraintName(block, attribute);
  const node = attribute.arguments.node("condition")!;
  const expression = checkRowExpression(block, node, "check");
  if (!expression) return;
  block.checks.push({
    name: "",
    naming: {
      chosen,
      words: columnsOf(expression),
      variant: fingerprint(block, [node]),
      ...naming,
    },
    location: block.context.at(attribute.head),
    expression,
  });
}

export function readConstraintName(block: Block, attribute: Attribute): ChosenName | undefined {
  const node = attribute.arguments.node("name");
  if (!node || block.node.kind !== "type") return readChosenName(block.context, node);
  return block.context.report("misplaced-attribute", node, {
    name: "name:",
    place: "in a `type`, since each use needs a name of its own",
    belongs: "in a model",
  });
}

/** The text of expressions, less whatever the formatter may change. */
export function fingerprint({ context }: Block, nodes: readonly ast.Expression[]): string {
  const text = nodes.map((node) => context.textOf(node)).join();
  return text
    .replaceAll("!=", "<>")
    .replace(/[\s"'`(),[\]\\]/g, "")
    .toLowerCase();
}
