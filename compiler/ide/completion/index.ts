import type { ast, Range } from "../../../grammar/index.js";
import type { Cursor } from "../analysis.js";
import { innerTypeName } from "../fields.js";
import { closest, isInComment, spotAt, tokenAt, type Spot } from "../spot.js";
import { argumentCompletions, attributeNames } from "./attributes.js";
import * as declarations from "./declarations.js";
import * as items from "./items.js";
import type { Completion } from "./items.js";
import { sqlCompletions } from "./sql.js";

export type { Completion, CompletionKind } from "./items.js";

export interface Completions {
  /** The text that an item replaces. */
  readonly range: Range;
  /** The likeliest first. */
  readonly items: readonly Completion[];
}

export function complete(cursor: Cursor): Completions | undefined {
  const kind = tokenAt(cursor)?.kind;
  if (isInComment(cursor) || kind === "string" || kind === "number") return undefined;
  const spot = spotAt(cursor);
  const { word, previous } = spot;
  const hasSign = previous?.end === word.start && previous.text.startsWith("@");
  const byLabel = new Map<string, Completion>();
  for (const item of candidates(spot)) if (!byLabel.has(item.label)) byLabel.set(item.label, item);
  return {
    range: hasSign ? { ...word, start: previous.start } : word,
    items: [...byLabel.values()],
  };
}

function candidates(spot: Spot): readonly Completion[] {
  const [node, parent] = spot.around;
  switch (node?.kind) {
    case "document":
      return declarations.DECLARATION_TEMPLATES;
    case "model":
    case "single":
    case "type":
    case "mixin":
    case "union":
      return spot.name ? declarations.listedNames(spot, node) : inValue(spot);
    case "typeReference":
      return declarations.typeNames(spot, parent);
    case "attribute":
      return spot.name ? afterAtSign(spot, node, parent) : items.OPERATOR_WORDS;
    case "field":
    case "enumMember":
      return spot.name ? atMemberStart(spot, node) : [];
    case "resultForm":
      return node.name === spot.name ? declarations.RESULT_FORMS : declarations.resultColumns(spot);
    case "seedRow":
      return items.declared(spot.analysis, "model", "single");
    case "list":
      return closest(spot, "attribute") ? items.keywords("asc", "desc") : [];
    default:
      return inValue(spot);
  }
}

function afterAtSign(spot: Spot, attribute: ast.Attribute, parent?: ast.Node): Completion[] {
  const holder = parent?.kind === "field" || parent?.kind === "enumMember" ? parent : undefined;
  // A lone `@` that starts a line is more likely the first half of `@@`.
  const isForBlock = attribute.block || !holder || startsLine(spot, spot.previous?.start);
  const ofHolder = holder ? attributeNames(spot, holder) : [];
  return isForBlock ? [...attributeNames(spot), ...ofHolder] : ofHolder;
}

/** The grammar reads the word as a new member, which beside another one it hardly is. */
function atMemberStart(spot: Spot, member: ast.Field | ast.EnumMember): Completion[] {
  const block = spot.around[1];
  if (startsLine(spot, spot.word.start) || spot.previous?.text === "{") {
    const query = block?.kind === "model" ? [declarations.QUERY_TEMPLATE] : [];
    return member.broken ? [...query, ...attributeNames(spot)] : [];
  }
  if (member.kind !== "field" || !block || !("fields" in block)) return [];
  const before = block.fields[block.fields.indexOf(member) - 1];
  return before && member.broken ? attributeNames(spot, before) : [];
}

function startsLine({ file }: Spot, offset = 0): boolean {
  let start = offset;
  while (/[^\S\r\n]/.test(file.source.text.charAt(start - 1))) start--;
  return start === 0 || /[\r\n]/.test(file.source.text.charAt(start - 1));
}

function inValue(spot: Spot): readonly Completion[] {
  const place = closest(spot, "argument", "property", "sqlBody", "field", "parameter");
  switch (place?.kind) {
    case "sqlBody":
      return sqlCompletions(spot);
    case "argument":
      return spot.name
        ? argumentCompletions(spot, closest(spot, "attribute", "seed")!, place)
        : items.OPERATOR_WORDS;
    case "property":
      return declarations.propertyCompletions(spot, place);
    case "field":
      return declarations.defaultValues(spot, innerTypeName(place.type));
    case "parameter":
      return place.name === spot.name ? [] : items.valuesOf(spot.analysis, place.type.name.text);
    default:
      return [];
  }
}
