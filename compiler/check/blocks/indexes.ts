import type { ast } from "../../../grammar/index.js";
import { columnOf, columnsOf, partColumns } from "../../schema/expression-tools.js";
import type { Expression } from "../../schema/expression.js";
import type { ColumnField, Field, IndexPart, Model } from "../../schema/schema.js";
import { allPresent } from "../../util/collections.js";
import { findField } from "../find-field.js";
import type { Attribute } from "../state/attributes.js";
import { columnsIn, type Block, type IndexDraft } from "../state/block.js";
import { checkTargets } from "../targets.js";
import { pathOf } from "../words.js";
import { checkComparable, checkIndexable, checkPartCount } from "./comparable.js";
import { checkRowExpression, fingerprint, readConstraintName } from "./row-expressions.js";

const ONE_PART_METHODS = ["hash", "spgist"];

export function readIndexes(block: Block): void {
  for (const { field, attributes } of block.written) {
    for (const attribute of attributes.all("@unique", "@index")) {
      addIndex(
        block,
        attribute,
        fieldParts(block, field, attribute.head, attribute)?.map(ascending),
      );
    }
  }
  for (const attribute of block.attributes.all("@@unique", "@@index")) {
    addIndex(block, attribute, readParts(block, attribute));
  }
}

export function ascending(expression: Expression): IndexPart {
  return { expression, descending: false };
}

function addIndex(block: Block, attribute: Attribute, parts: IndexPart[] | undefined): void {
  const { context } = block;
  const chosen = readConstraintName(block, attribute);
  const predicate = attribute.arguments.node("where");
  const where = predicate && checkRowExpression(block, predicate, "predicate");
  if (!parts?.length || (predicate && !where)) {
    block.failed.add(attribute.spec.name);
    return;
  }
  checkPartCount(context, attribute.head, parts.length);
  const kind = readKind(block, attribute);
  if (parts.length > 1 && ONE_PART_METHODS.includes(kind.method ?? "")) {
    context.conflict(
      attribute.arguments.node("using")!,
      "more than one field",
      `\`using: ${kind.method}\``,
    );
  }
  const extras = ["where", "using", "ops"].flatMap((name) => attribute.arguments.node(name) ?? []);
  const isPlain =
    extras.length === 0 &&
    parts.every((part) => !part.descending && part.expression.kind === "column");
  const written = [...attribute.arguments.items("parts"), ...extras];
  block.indexes.push({
    name: "",
    naming: {
      chosen,
      words: parts.flatMap(({ expression }) => wordsFor(expression)),
      variant: isPlain ? undefined : fingerprint(block, written),
    },
    location: context.at(attribute.head),
    unique: attribute.spec.name.endsWith("unique"),
    parts,
    ...(where && { where }),
    ...kind,
  });
}

function readKind(
  { context }: Block,
  attribute: Attribute,
): Pick<IndexDraft, "method" | "operators"> {
  const method = attribute.arguments.text("using");
  const operators = attribute.arguments.text("ops");
  if (method === undefined && operators === undefined) return {};
  if (operators !== undefined && !/^[a-z_][a-z\d_]*$/.test(operators)) {
    const expected = "the name of an operator class";
    context.report("invalid-argument", attribute.arguments.node("ops")!, { expected });
  }
  checkTargets(
    context,
    attribute.arguments.node("using") ?? attribute.arguments.node("ops")!,
    ({ indexMethods }) =>
      !(indexMethods && (method === undefined || indexMethods.includes(method))) &&
      "has no such kind of index",
    "Remove `using:` and `ops:`, or the target.",
  );
  return { ...(method && { method }), ...(operators && { operators }) };
}

/** The limits on what can be indexed are the B-tree's. */
function isBTree(attribute: Attribute): boolean {
  return attribute.arguments.node("using") === undefined;
}

function wordsFor(expression: Expression): string[] {
  if (expression.kind === "column") return [expression.column];
  return [...columnsOf(expression), expression.kind === "call" ? expression.name : "expr"];
}

function readParts(block: Block, attribute: Attribute): IndexPart[] | undefined {
  const { context } = block;
  const seen = new Set<string>();
  const parts = attribute.arguments.items("parts").map((item) => {
    const node = item.kind === "ordering" ? item.expression : item;
    if (item.kind === "ordering" && item.nulls) {
      context.report("invalid-argument", item, { expected: "`asc` or `desc`, without `nulls`" });
    }
    const expressions = readPart(block, node, attribute);
    const keys = expressions?.map((expression) => JSON.stringify(expression)) ?? [];
    if (keys.some((key) => seen.has(key))) {
      return context.report("repeated-field", node, { field: context.textOf(node) });
    }
    for (const key of keys) seen.add(key);
    const descending = item.kind === "ordering" && item.direction === "desc";
    if (descending && !isBTree(attribute)) context.conflict(item, "`using:`", "`desc`");
    return expressions?.map((expression) => ({ expression, descending }));
  });
  return allPresent(parts)?.flat();
}

function readPart(
  block: Block,
  node: ast.Expression,
  attribute: Attribute,
): Expression[] | undefined {
  const { context } = block;
  const path = pathOf(node);
  if (path) {
    const field = findField(context, block, path, "indexed");
    return field && fieldParts(block, field, node, attribute);
  }
  const expression = checkRowExpression(block, node, "indexPart");
  return expression && checkIndexable(context, node, expression.type) ? [expression] : undefined;
}

function fieldParts(
  block: Block,
  field: Field,
  where: ast.NodeBase,
  attribute: Attribute,
): Expression[] | undefined {
  const columns = columnsIn(field);
  const fits = columns.every(
    (each) =>
      (!isBTree(attribute) && !each.encrypted) ||
      checkComparable(block.context, { field: each, where }, "indexed"),
  );
  return fits ? columns.map(columnOf) : undefined;
}

/** The sets of columns that no two of a table's rows, or of its live ones, share, nulls aside. */
export function uniqueColumnSets(
  { key, indexes }: Pick<Model, "key" | "indexes">,
  liveOnly: boolean,
): string[][] {
  const unique = indexes
    .filter((index) => index.unique && (!index.where || (liveOnly && index.amongLiveRows)))
    .map((index) => allPresent(partColumns(index)))
    .filter((columns) => columns !== undefined);
  return key ? [key.fields.map(({ column }) => column), ...unique] : unique;
}

/** Whether the columns are those of the fields, in any order. */
export function areColumnsOf(
  columns: readonly (string | undefined)[],
  fields: readonly ColumnField[],
): boolean {
  return columns.length === fields.length && fields.every(({ column }) => columns.includes(column));
}
