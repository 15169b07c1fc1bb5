import { pathTo, spellName, type Location, type Range } from "../../grammar/index.js";
import { pluralName } from "../adopt/names.js";
import { lowerCamelCase } from "../check/naming/case.js";
import type { Diagnostic, Fix } from "../diagnostics/index.js";
import { isOneToOne } from "../diagram/diagram.js";
import type { DirectRelation, Model } from "../schema/schema.js";
import { findDeclaration, isModelLike, type Analysis, type Cursor } from "./analysis.js";
import { addLine } from "./edits.js";
import { setRenameHint } from "./rename-hints.js";

export interface CodeAction extends Fix {
  /** What it mends, unless it is only an offer. */
  readonly diagnostic?: Diagnostic;
  readonly isPreferred: boolean;
}

export function codeActions(cursor: Cursor, selection: Range): CodeAction[] {
  const { analysis, file } = cursor;
  const touches = (location: Location): boolean =>
    location.file === file.source.path &&
    location.start <= selection.end &&
    selection.start <= location.end;
  const mends = analysis.diagnostics
    .filter(({ location }) => touches(location))
    .flatMap((diagnostic) =>
      [...diagnostic.fixes, ...renameHints(analysis, diagnostic)].map((fix, index) => ({
        ...fix,
        diagnostic,
        isPreferred: index === 0,
      })),
    );
  const offers = otherSides({ ...cursor, offset: selection.start });
  // An embedded field that is dropped has a warning for each of its columns.
  const all = [...mends, ...offers.map((fix) => ({ ...fix, isPreferred: false }))];
  return all.filter(
    (action, index) => all.findIndex(({ title }) => title === action.title) === index,
  );
}

function renameHints(analysis: Analysis, { code, location }: Diagnostic): Fix[] {
  if (code !== "data-loss" && code !== "possible-rename") return [];
  return (analysis.review?.renameCandidates ?? [])
    .filter((it) => it.location.file === location.file && it.location.start === location.start)
    .map(({ from, hint }) => ({
      title: `Keep the data with \`${hint}\``,
      edits: [setRenameHint(analysis, location, from)],
    }));
}

/** For the references at the cursor, the fields that would lead back from their targets. */
function otherSides({ analysis, file, offset }: Cursor): Fix[] {
  const [, block, member] = pathTo(file.tree, offset);
  const model = block?.kind === "model" ? analysis.schema.models.get(block.name.text) : undefined;
  if (!model || !member) return [];
  return model.relations.flatMap((relation) => {
    const { file: path, start } = relation.location;
    const isHere =
      path === file.source.path && member.range.start <= start && start < member.range.end;
    return isHere && relation.kind === "reference" ? otherSide(analysis, model, relation) : [];
  });
}

function otherSide(analysis: Analysis, model: Model, reference: DirectRelation): Fix[] {
  const target = analysis.schema.models.get(reference.target);
  const found = findDeclaration(analysis, reference.target);
  if (!target || !isModelLike(found?.node)) return [];
  const columns = reference.fields.map(({ column }) => column).join();
  const exists = target.relations.some(
    (other) =>
      (other.kind === "one" || other.kind === "many") &&
      other.target === model.name &&
      other.targetFields.map(({ column }) => column).join() === columns,
  );
  const last = found.node.fields.at(-1);
  if (exists || !last) return [];

  const isSingle = isOneToOne(model, reference.fields);
  const rivals = model.foreignKeys.filter((key) => key.target === target.name);
  const plain = isSingle ? lowerCamelCase(model.name) : pluralName(model.name);
  const isTaken = [...target.fields, ...target.relations].some(({ name }) => name === plain);
  const name = rivals.length > 1 || isTaken ? lowerCamelCase(`${reference.name}_${plain}`) : plain;
  const via = rivals.length > 1 ? ` @via(${spellName(reference.name)})` : "";
  const line = `${spellName(name)}: ${spellName(model.name)}${isSingle ? "?" : "[]"}${via}`;
  return [
    { title: `Add \`${line}\` to \`${target.name}\``, edits: [addLine(found.file, last, line)] },
  ];
}
