import type { RebuildDirective } from "../../../contracts/migration-dialect.js";
import { fold } from "./pieces.js";
import type { ColumnDefinition, Constraint, TableDefinition } from "./table-definition.js";

export interface MergedTable {
  /** What goes between the parentheses of CREATE TABLE. */
  readonly definitions: readonly string[];
  /** The live columns that the migration leaves alone, whose values are copied as they are. */
  readonly untouched: readonly string[];
}

/**
 * The live table, with only the columns and constraints that the directive lists taken from the
 * planned one. So whatever the plan did not know of, from another branch or by hand, stays.
 */
export function mergeDefinitions(
  live: TableDefinition,
  planned: TableDefinition,
  directive: RebuildDirective,
  leaving: readonly Constraint[] = [],
): MergedTable {
  const listed = new Set(directive.columns.map(fold));
  const isListed = ({ name }: ColumnDefinition): boolean => listed.has(fold(name));
  const liveColumns = byFoldedName(live.columns);
  const plannedColumns = byFoldedName(planned.columns);
  const { incoming, ...rules } = constraintRules(live, planned, directive);
  const stays = (constraint: Constraint): boolean =>
    rules.stays(constraint) && !leaving.includes(constraint);

  const columnText = (column: ColumnDefinition): string =>
    column.clauses
      .filter(({ constraint }) => !constraint || isListed(column) || stays(constraint))
      .map(({ text }) => text)
      .join(" ");
  const columns = [
    ...planned.columns.flatMap((c) => (isListed(c) ? c : (liveColumns.get(fold(c.name)) ?? []))),
    ...live.columns.filter((c) => !isListed(c) && !plannedColumns.has(fold(c.name))),
  ];
  const lifted = live.columns
    .filter((column) => isListed(column) && plannedColumns.has(fold(column.name)))
    .flatMap(inlineConstraints);
  const kept = [...lifted, ...live.constraints].filter(stays);
  const constraints = [...kept, ...planned.constraints.filter((item) => incoming.includes(item))];
  return {
    definitions: [...columns.map(columnText), ...constraints.map(({ text }) => text)],
    untouched: live.columns.filter((c) => !isListed(c) && !c.generated).map(({ name }) => name),
  };
}

function constraintRules(
  live: TableDefinition,
  planned: TableDefinition,
  directive: RebuildDirective,
): { incoming: Constraint[]; stays: (constraint: Constraint) => boolean } {
  const listed = new Set(directive.constraints.map(fold));
  const listedColumns = directive.columns.map(fold);
  const isListed = ({ name }: Constraint): boolean => name !== undefined && listed.has(name);
  const incoming = [
    ...planned.constraints.filter(isListed),
    ...planned.columns
      .filter((c) => listedColumns.includes(fold(c.name)))
      .flatMap(inlineConstraints),
  ];
  const plannedColumns = byFoldedName(planned.columns);
  const droppedColumns = listedColumns.filter((name) => !plannedColumns.has(name));

  // In a table made by another tool, a constraint that has to go may have no name to find it by.
  const known = new Set([live, planned].flatMap(allConstraints).map(({ name }) => name));
  const dropsUnnamed = [...listed].some((name) => !known.has(name));
  const isUnplanned = (constraint: Constraint): boolean =>
    constraint.name === undefined &&
    (constraint.kind === "FOREIGN" || constraint.kind === "PRIMARY") &&
    !allConstraints(planned).some((other) => replaces(other, constraint));

  return {
    incoming,
    stays: (constraint) =>
      !isListed(constraint) &&
      !incoming.some((other) => replaces(other, constraint)) &&
      !constraint.columns.some((name) => droppedColumns.includes(name)) &&
      !(dropsUnnamed && isUnplanned(constraint)),
  };
}

function replaces(planned: Constraint, live: Constraint): boolean {
  if (planned.kind !== live.kind) return false;
  if (planned.kind === "PRIMARY") return true;
  const sameColumns = planned.columns.join("\0") === live.columns.join("\0");
  return planned.kind === "FOREIGN" && live.name === undefined && sameColumns;
}

function inlineConstraints({ clauses }: ColumnDefinition): Constraint[] {
  return clauses.flatMap(({ constraint }) => constraint ?? []);
}

export function allConstraints({ columns, constraints }: TableDefinition): Constraint[] {
  return [...columns.flatMap(inlineConstraints), ...constraints];
}

function byFoldedName(columns: readonly ColumnDefinition[]): Map<string, ColumnDefinition> {
  return new Map(columns.map((column) => [fold(column.name), column]));
}
