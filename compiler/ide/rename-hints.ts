import {
  childrenOf,
  pathTo,
  spellName,
  type ast,
  type Location,
  type ParsedFile,
} from "../../grammar/index.js";
import type { SchemaSymbol } from "../check/index.js";
import { wordOf } from "../check/words.js";
import type { TextEdit } from "../diagnostics/index.js";
import { recordedSnapshot } from "../migration-planner/index.js";
import type { Field } from "../schema/schema.js";
import type { Column, Snapshot } from "../snapshot/index.js";
import type { Analysis } from "./analysis.js";
import { addAttribute, addLine, remove, replace } from "./edits.js";

type Renamable = ast.Field | ast.EnumMember | ast.EnumDeclaration | ast.ModelDeclaration;

interface Hinted {
  readonly file: ParsedFile;
  readonly node: Renamable;
  readonly hint: ast.Attribute | undefined;
}

/** Something that the last migration has, with the hint that it had then. */
interface Recorded {
  readonly name: string;
  readonly was?: string | null | undefined;
}

function hintedAt({ trees }: Analysis, location: Location): Hinted {
  const file = trees.get(location.file)!;
  const node = pathTo(file.tree, location.start).at(-2) as Renamable;
  return { file, node, hint: node.attributes.find(({ name }) => name.text === "was") };
}

/** Makes the declaration at `location` say that it was called `oldName`. */
export function setRenameHint(analysis: Analysis, location: Location, oldName: string): TextEdit {
  const { file, node, hint } = hintedAt(analysis, location);
  const isMember = node.kind === "field" || node.kind === "enumMember";
  const text = `${isMember ? "@" : "@@"}was(${spellName(oldName)})`;
  if (hint) return replace(file, hint.range, text);
  if (isMember) return addAttribute(file, node, text);
  return addLine(
    file,
    childrenOf(node).findLast(({ kind }) => kind !== "query")!,
    text,
  );
}

/** What a rename must do to `@was`, so that the next migration keeps the data. */
export function renameHintEdits(
  analysis: Analysis,
  symbol: SchemaSymbol,
  newName: string,
): TextEdit[] {
  const siblings = recordedSiblings(analysis, symbol);
  if (siblings.length === 0) return [];
  const { file, hint } = hintedAt(analysis, symbol.location);
  const was = hint?.arguments[0] && wordOf(hint.arguments[0].value);
  const recorded = recordedAs(siblings, { name: symbol.name, was });
  if (!recorded) return [];
  if (recorded.name === newName) return hint ? [remove(file, hint)] : [];
  return recorded.name === was ? [] : [setRenameHint(analysis, symbol.location, recorded.name)];
}

/** A hint counts until a migration has recorded it. */
function recordedAs<T extends Recorded>(
  siblings: readonly T[],
  { name, was }: Recorded,
): T | undefined {
  const namesake = siblings.find((sibling) => sibling.name === name);
  if (namesake && namesake.was === was) return namesake;
  return siblings.find((sibling) => sibling.name === was) ?? namesake;
}

function tablesOf({ tables }: Snapshot): (Recorded & { readonly columns: readonly Column[] })[] {
  return tables.map(({ model, was, columns }) => ({ name: model, was, columns }));
}

/** What the migrations hold in the scope where the symbol is declared. */
function recordedSiblings(
  { schema, histories }: Analysis,
  symbol: SchemaSymbol,
): readonly Recorded[] {
  const snapshots = histories.map(recordedSnapshot);
  const tables = snapshots.flatMap(tablesOf);
  const enums = snapshots.flatMap((snapshot) => snapshot.enums);
  switch (symbol.kind) {
    case "model":
    case "single":
      return tables;
    case "enum":
      return enums;
    case "member": {
      const owner = schema.enums.get(symbol.owner?.name ?? "");
      return (owner && recordedAs(enums, owner)?.members) ?? [];
    }
    case "field":
      return [...schema.models.values()].flatMap((model) =>
        recordedFields(symbol, model.fields, recordedAs(tables, model)?.columns ?? [], 0),
      );
    default:
      return [];
  }
}

/** A field of a `type` is recorded wherever the type is embedded. */
function recordedFields(
  symbol: SchemaSymbol,
  fields: readonly Field[],
  columns: readonly Column[],
  depth: number,
): Recorded[] {
  const here = columns.map(({ field, was }) => ({ name: field[depth] ?? "", was: was?.[depth] }));
  return fields.flatMap((field) => {
    const { file, start } = field.location;
    if (file === symbol.location.file && start === symbol.location.start) return here;
    if (field.kind !== "embedded") return [];
    const name = recordedAs(here, field)?.name;
    const inside = columns.filter((column) => column.field[depth] === name);
    return recordedFields(symbol, field.fields, inside, depth + 1);
  });
}
