import type { ast } from "../../../grammar/index.js";
import { codeTokens, isWord, unquote, type SqlToken } from "../../../runtime/for-compiler.js";
import { drivenTargets } from "../../contracts/dialect.js";
import type { TargetSql } from "../../contracts/target-sql.js";
import { suggest } from "../../diagnostics/index.js";
import type { QueryStatement, QueryWrite, RowShape } from "../../schema/query.js";
import type { PerTarget, Target } from "../../schema/types.js";
import { withViewAttributes } from "../blocks/view-columns.js";
import { TARGETS } from "../language/parameters.js";
import { didYouMean, unstorable } from "../names.js";
import { columnsIn } from "../state/block.js";
import { reporterOf, type Context } from "../state/context.js";
import { faultWatcher, type CheckedBody } from "./checked-body.js";
import type { Table } from "./context.js";
import { readShape } from "./shapes.js";
import { mapTargets, withBindings, type Owner } from "./statements.js";

/** One statement of a target's own text. */
export interface NativeStatement {
  readonly node: ast.StringLiteral;
  readonly tokens: readonly SqlToken[];
}

const invalid = reporterOf("invalid-native");

export function readNativeRow(node: ast.DeclaredRow, { context, symbol }: Owner): RowShape {
  const { fields, attributes } = node;
  if (fields.length === 0) invalid(context, node, "A declared row needs at least one field");
  const isView = symbol.kind === "view";
  for (const extra of [
    ...(isView ? [] : [...attributes, ...fields.flatMap((field) => field.attributes)]),
    ...fields.flatMap((field) => field.default ?? []),
  ]) {
    invalid(context, extra, "A declared row has only names and types");
  }
  const plain = readShape(fields, symbol, context).fields;
  const declared = isView ? withViewAttributes(context, plain, fields) : plain;
  return { fields: declared, columns: declared.flatMap(columnsIn) };
}

export function readNativeTexts(
  node: ast.NativeBody,
  context: Context,
  targets: readonly Target[],
): PerTarget<NativeStatement[]> {
  const texts: Partial<Record<Target, NativeStatement[]>> = {};
  const seen = new Set<string>();
  for (const { name, value } of node.texts) {
    const target = TARGETS.find((each) => each === name.text);
    if (!target)
      invalid(
        context,
        name,
        `There is no target called \`${name.text}\``,
        undefined,
        didYouMean(name.text, TARGETS),
      );
    else if (seen.has(target)) context.report("repeated-field", name, { field: target });
    else if (value.kind !== "string" || unstorable(value.value))
      invalid(context, value, "This must be SQL in quotes");
    else if (targets.includes(target)) {
      texts[target] = split(value, context.project.dialects[target].sql);
      if (texts[target].length === 0) invalid(context, value, "This has no statement");
    }
    seen.add(target ?? suggest(name.text, TARGETS) ?? "");
  }
  for (const target of targets.filter((each) => !seen.has(each))) {
    invalid(context, node, `This has no text for \`${target}\``, `Add \`${target}: """..."""\`.`);
  }
  return texts;
}

function split(node: ast.StringLiteral, { syntax }: TargetSql): NativeStatement[] {
  const statements: SqlToken[][] = [[]];
  for (const token of codeTokens(node.value, syntax)) {
    if (token.text === ";") statements.push([]);
    else statements.at(-1)!.push(token);
  }
  return statements.filter((tokens) => tokens.length > 0).map((tokens) => ({ node, tokens }));
}

export function textOf({ node, tokens }: NativeStatement): string {
  return node.value.slice(tokens[0]!.start, tokens.at(-1)!.end);
}

/** Every table whose name is in the text, which errs on the side of too many. */
export function tablesIn({ tokens }: NativeStatement, { body }: Owner): Table[] {
  const names = new Set(
    tokens
      .filter(({ kind }) => kind === "word" || kind === "name")
      .map((token) => unquote(token).toLowerCase()),
  );
  const tables = [...names].flatMap((name) => body.tables.withDatabaseName(name) ?? []);
  for (const table of tables) body.used.add(table);
  return tables;
}

export function checkNativeQuery(node: ast.NativeBody, owner: Owner): CheckedBody | undefined {
  const isFaultless = faultWatcher(owner);
  const row = node.row && readNativeRow(node.row, owner);
  const { settings, dialects } = owner.context.project;
  const targets = drivenTargets(settings.targets, dialects);
  const statements = mapTargets(readNativeTexts(node, owner.context, targets), (list, target) =>
    list.map((statement): QueryStatement => {
      const { sql } = dialects[target];
      const printed = sql.bind(withParameters(statement, sql, owner));
      return {
        ...withBindings(printed, owner.body),
        write: writeOf(statement, tablesIn(statement, owner)),
      };
    }),
  );
  return isFaultless() ? { statements, produced: row && { row, certain: false } } : undefined;
}

function writeOf({ tokens }: NativeStatement, tables: readonly Table[]): QueryWrite | undefined {
  const changes = tokens.some(
    (token, index) =>
      isWord(token, "INSERT", "UPDATE", "DELETE", "MERGE") &&
      !isWord(tokens[index - 1], "FOR", "KEY"),
  );
  const first = tokens.find(({ text }) => text !== "(");
  if (!changes && isWord(first, "SELECT", "WITH", "VALUES", "TABLE", "SHOW", "EXPLAIN"))
    return undefined;
  return {
    tables: tables.filter(({ kind }) => kind !== "view").map(({ table }) => table),
    operation: "unknown",
    follow: [],
  };
}

function withParameters(
  { node, tokens }: NativeStatement,
  sql: TargetSql,
  { context, body }: Owner,
): string {
  let text = "";
  let copied = tokens[0]!.start;
  tokens.forEach((colon, index) => {
    const word = tokens[index + 1];
    if (colon.text !== ":" || word?.kind !== "word" || word.start !== colon.end) return;
    // In `list[low:high]` the colon follows a name or number directly.
    if (tokens[index - 1]?.end === colon.start && tokens[index - 1]?.kind !== "symbol") return;
    const name = word.text;
    const place = placeOf(word, node, context);
    const slot = body.parameters?.find((each) => each.name === name);
    body.named.add(name);
    if (slot?.declared && place !== node) context.use(place, slot.declared);
    if (slot?.kind === "value" && slot.value.kind === "parameter") {
      const { binding, type } = slot.value;
      const mark = sql.parameter(binding, type, (each) => context.project.enums.get(each)!);
      text += node.value.slice(copied, colon.start) + mark;
      copied = word.end;
    } else if (slot?.kind === "embedded")
      invalid(context, place, `\`${name}\` is more than one value`, "Pass its fields one by one.");
    else if (!slot) {
      const details = didYouMean(name, place === node ? [] : (body.parameters ?? []));
      context.report("unknown-parameter", place, { name }, details);
    }
  });
  return text + node.value.slice(copied, tokens.at(-1)!.end);
}

/** The source spells a string with its own indentation, so find the same occurrence of `:name`. */
function placeOf(word: SqlToken, node: ast.StringLiteral, context: Context): ast.NodeBase {
  const written = `:${word.text}`;
  const count = node.value.slice(0, word.end).split(written).length - 1;
  const parts = context.textOf(node).split(written);
  if (parts.length <= count) return node;
  const start = node.range.start + parts.slice(0, count).join(written).length + 1;
  return { range: { start, end: start + word.text.length } };
}
