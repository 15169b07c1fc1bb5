import { spellName, type ast } from "../../../grammar/index.js";
import { scopeChain, type Scope, type Slot } from "../../check/expressions/scope.js";
import type { SqlScope } from "../../check/queries/context.js";
import { describeFieldType, elementOf } from "../../schema/describe-type.js";
import { databaseFunctions } from "../../check/expressions/index.js";
import { dialects } from "../../dialects/index.js";
import type { Construct } from "../../schema/constructs/index.js";
import { declarationsOf, textOf } from "../analysis.js";
import { fieldsOf, typeAt } from "../fields.js";
import { closest, type Spot } from "../spot.js";
import * as items from "./items.js";
import type { Completion } from "./items.js";
import { counterpart, outputsOf, qualifiers } from "./operands.js";

const STATEMENT_WORDS = ["select", "insert into", "update", "delete from", "with"];
const JOIN_WORDS = ["join", "left join", "right join", "full join", "cross join", "join lateral"];
const LATE_WORDS = [
  "where",
  "group by",
  "having",
  "order by",
  "limit",
  "offset",
  "union",
  "union all",
  "for update",
  "for update skip locked",
];

export function sqlCompletions(spot: Spot): Completion[] {
  const [node, parent] = spot.around;
  const { analysis, name } = spot;
  if (node?.kind === "parameterUse") return parameters(spot, "");
  if (node?.kind === "tableSource" && node.name === name) return tables(spot, parent);
  if (node?.kind === "star") return sources(scopesAt(spot));
  if (node?.kind === "join" && name) return slotItems(scopesAt(spot).flatMap(ownSlots));
  if (node?.kind !== "reference" && !(node?.kind === "call" && name)) return followingWords(spot);

  const isWritten =
    parent?.kind === "insert" || (parent?.kind === "assignment" && parent.column === node);
  if (!isWritten) return operands(spot);
  const table = closest(spot, "insert", "update")?.table.name.text ?? "";
  return items.fieldItems(fieldsOf(analysis, typeAt(analysis, table, qualifiers(spot))));
}

function tables(spot: Spot, parent: ast.Node | undefined): Completion[] {
  if (parent?.kind !== "from" && parent?.kind !== "join") {
    return items.declared(spot.analysis, "model", "single");
  }
  const common = spot.around.flatMap(
    (node) => ("withDeleted" in node && "with" in node && node.with?.tables) || [],
  );
  return [
    ...common.map(({ name }) => items.named("alias", name.text, "common table")),
    ...items.declared(spot.analysis, "model", "single", "view"),
    items.call("unnest", "unnest(list)", "A row for each item."),
    items.call("generate_series", "generate_series(from, to, step?)", "A row for each number."),
  ];
}

function parameters(spot: Spot, prefix: string): Completion[] {
  const query = spot.file.tree.declarations
    .flatMap((node): readonly ast.Declaration[] => ("queries" in node ? node.queries : [node]))
    .findLast((node) => node.range.start < spot.offset);
  if (query?.kind !== "query") return [];
  return query.parameters.map(({ name, type, doc }) => ({
    label: prefix + name.text,
    kind: "parameter",
    text: prefix + spellName(name.text),
    detail: textOf(spot.file, type),
    doc,
  }));
}

/** The checker's scopes around the cursor, innermost first. */
function scopesAt({ analysis, file, word, previous }: Spot): Scope[] {
  // A statement that is being typed ends at its last token, before the cursor.
  const offset = word.start === word.end ? (previous?.end ?? word.start) : word.start;
  const size = ({ location }: SqlScope): number => location.end - location.start;
  const [smallest] = analysis.sqlScopes
    .filter(({ location }) => location.file === file.source.path)
    .filter(({ location }) => location.start <= offset && offset <= location.end)
    .reverse()
    .sort((a, b) => size(a) - size(b));
  return scopeChain(smallest?.scope);
}

function ownSlots({ sources }: Scope): Slot[] {
  return sources.flatMap((source) => (source.qualifiedOnly ? [] : source.slots));
}

function sources(scopes: readonly Scope[]): Completion[] {
  return scopes
    .flatMap((scope) => scope.sources)
    .flatMap(({ name, owner }) => (name === undefined ? [] : items.named("alias", name, owner)));
}

/** What may follow `path.`; with no path, what a bare name may be. */
function slotsBelow(scopes: readonly Scope[], path: readonly ast.Name[]): readonly Slot[] {
  const source = scopes
    .flatMap((scope) => scope.sources)
    .find(({ name }) => name === path[0]?.text);
  let slots = source?.slots ?? scopes.flatMap(ownSlots);
  for (const step of path.slice(source ? 1 : 0)) {
    const slot = slots.find(({ name }) => name === step.text);
    slots = slot?.kind === "embedded" ? slot.slots : [];
  }
  return slots;
}

function slotItems(slots: readonly Slot[]): Completion[] {
  return slots.flatMap((slot) => {
    if (slot.kind === "unusable") return [];
    const { nullable } = slot.kind === "value" ? slot.value : slot;
    const type = slot.kind === "value" ? describeFieldType(slot.value) : slot.typeName;
    return items.named("field", slot.name, type + (nullable ? "?" : ""), slot.declared?.doc);
  });
}

function operands(spot: Spot): Completion[] {
  const scopes = scopesAt(spot);
  const path = qualifiers(spot);
  const fields = slotItems(slotsBelow(scopes, path));
  if (path.length > 0) return [...fields, ...items.valuesOf(spot.analysis, path[0]!.text)];
  return [
    ...valuesLikeCounterpart(spot, scopes),
    ...fields,
    ...sortableOutputs(spot).map(({ text }) => items.named("alias", text)),
    ...sources(scopes),
    ...parameters(spot, ":"),
    ...items.functionItems(true),
    ...targetFunctions(spot),
    ...items.OPERAND_WORDS,
    ...items.keywords(
      ...["exists", "interval", "any", "all"],
      ...(/^(?:select|\()$/i.test(spot.previous?.text ?? "") ? ["distinct", "distinct on"] : []),
    ),
    ...items.keywords(...(spot.previous?.text === "(" ? ["select"] : [])),
  ];
}

/** The declared functions, and the databases' own that all of the project's targets have. */
function targetFunctions({ analysis }: Spot): Completion[] {
  const { targets } = analysis.schema.settings;
  const declared = declarationsOf(analysis).filter((node) => node.kind === "function");
  return [
    ...databaseFunctions
      .filter(({ name }) => targets.every((target) => dialects[target].sql.has(name as Construct)))
      .map(({ name, signature, doc }) => items.call(name, signature, doc)),
    ...declared.map(({ name, parameters, doc = "" }) =>
      items.call(
        name.text,
        `${name.text}(${parameters.map((each) => each.name.text).join(", ")})`,
        doc,
      ),
    ),
  ];
}

function sortableOutputs({ around: [, parent, outer] }: Spot): ast.Name[] {
  return parent?.kind === "ordering" && outer?.kind === "select" ? outputsOf(outer) : [];
}

function valuesLikeCounterpart(spot: Spot, scopes: readonly Scope[]): Completion[] {
  const path = counterpart(spot)?.path;
  const slot =
    path && slotsBelow(scopes, path.slice(0, -1)).find(({ name }) => name === path.at(-1)!.text);
  if (slot?.kind !== "value") return [];
  const type = elementOf(slot.value.type);
  return items.valuesOf(spot.analysis, type.kind === "enum" ? type.name : type.kind);
}

/** Where no name of the schema can stand: the keywords that go on from here. */
function followingWords(spot: Spot): Completion[] {
  const previous = spot.previous?.text.toLowerCase();
  if (previous === "as") return [];
  const [node, parent] = spot.around;
  const afterTable = node?.kind === "tableSource" || node?.kind === "subquerySource";
  if (!afterTable && (previous === "order" || previous === "group")) return items.keywords("by");
  const inCase = closest(spot, "case") ? items.keywords("when", "then", "else", "end") : [];
  const statement = closest(spot, "select", "insert", "update", "delete");
  if (!statement) return items.keywords(...STATEMENT_WORDS);
  if (node?.kind === "resultColumn") {
    return [...items.keywords("from", "as", "over"), ...inCase, ...items.OPERATOR_WORDS];
  }
  const clauses = {
    select: ["from", ...JOIN_WORDS, ...LATE_WORDS, "asc", "desc"],
    insert: ["values", "select", "on conflict", "do nothing", "do update set", "returning"],
    update: ["set", "from", "where", "returning"],
    delete: ["using", "where", "returning"],
  }[statement.kind];
  return [
    ...(parent?.kind === "join" || !afterTable ? items.keywords("on") : []),
    ...items.keywords(...clauses, "with deleted"),
    ...inCase,
    ...(afterTable ? [] : items.OPERATOR_WORDS),
  ];
}
