import type { Location } from "../../grammar/source.js";
import type { DroppedColumn } from "../changes/changes.js";
import { columnLoss, tableLoss } from "../changes/losses.js";
import type { Matching, TablePair } from "../changes/match.js";
import { createDiagnostic } from "../diagnostics/index.js";
import type { Schema } from "../schema/index.js";
import type { Field } from "../schema/schema.js";
import type { Column, Table } from "../snapshot/index.js";
import { keepsValues } from "./diff/columns.js";
import { documentChanges, type DocumentChange } from "./documents.js";
import { findRenames } from "./rename-candidates.js";
import type { Loss, RenameCandidate, Review } from "./types.js";

interface Finding extends Loss {
  readonly rename?: RenameCandidate;
}

/** `fallback` is the place for a dropped model in a schema that declares nothing. */
export function review(schema: Schema, matching: Matching, fallback: Location): Review {
  const [declared] = [...schema.models.values(), ...schema.enums.values()];
  const top = declared ? { file: declared.location.file, start: 0, end: 0 } : fallback;
  const renameCandidates = findRenames(matching).map((rename) => ({
    ...rename,
    location: locateRename(schema, rename) ?? top,
  }));

  const droppedModel = (table: Table): Finding => {
    const rename = renameCandidates.find((c) => c.kind === "model" && c.from === table.model);
    return { message: tableLoss(table), location: rename?.location ?? top, rename };
  };
  const droppedField = (table: Table, dropped: DroppedColumn): Finding[] => {
    const message = columnLoss(table, dropped);
    if (message === undefined) return [];
    const rename = renameCandidates.find((c) => renames(c, table, dropped.column));
    const location = rename?.location ?? locate(schema, table.model, dropped.successor?.field);
    return [{ message, location: location ?? top, rename }];
  };
  const strandedDocuments = ({ table, column, loss }: DocumentChange): Finding[] =>
    loss === undefined
      ? []
      : [{ message: loss, location: locate(schema, table.model, column.field) ?? top }];
  const findings = [
    ...matching.tables.dropped.map(droppedModel),
    ...matching.tables.pairs.flatMap((pair) =>
      droppedColumns(pair).flatMap((dropped) => droppedField(pair.after, dropped)),
    ),
    ...documentChanges(matching).flatMap(strandedDocuments),
  ];

  return {
    losses: findings.map(({ message, location }) => ({ message, location })),
    renameCandidates,
    diagnostics: [
      ...findings.map(({ message, location, rename }) =>
        createDiagnostic("data-loss", location, { message, rename }),
      ),
      ...renameCandidates
        .filter(({ kind }) => kind === "member")
        .map((rename) => createDiagnostic("possible-rename", rename.location, rename)),
    ],
  };
}

function droppedColumns({ columns }: TablePair): DroppedColumn[] {
  return [
    ...columns.dropped.map((column) => ({ column })),
    ...columns.pairs
      .filter((pair) => !keepsValues(pair))
      .map(({ before, after }) => ({ column: before, successor: after })),
  ];
}

function renames(candidate: RenameCandidate, table: Table, column: Column): boolean {
  const { kind, owner, path = [], from } = candidate;
  const leadsThere = [...path, from].every((name, depth) => column.field[depth] === name);
  return kind === "field" && owner === table.model && leadsThere;
}

function locateRename(
  schema: Schema,
  { kind, owner = "", path = [], to }: Omit<RenameCandidate, "location">,
): Location | undefined {
  switch (kind) {
    case "model":
      return locate(schema, to);
    case "field":
      return locate(schema, owner, [...path, to]);
    case "enum":
      return schema.enums.get(to)?.location;
    case "member":
      return schema.enums.get(owner)?.members.find(({ name }) => name === to)?.location;
  }
}

/** The field at the end of the path, or with no path the model. */
function locate(schema: Schema, name: string, path: readonly string[] = []): Location | undefined {
  const model = schema.models.get(name);
  let location = model?.location;
  let fields: readonly Field[] = model?.fields ?? [];
  for (const step of path) {
    const field = fields.find((other) => other.name === step);
    location = field?.location ?? location;
    fields = field?.kind === "embedded" ? field.fields : [];
  }
  return location;
}
