import { isDeepStrictEqual } from "node:util";
import { nodesOf } from "../../model/expression-tools.js";
import type { Expression } from "../../model/expression.js";
import { byName, enumNameOf, type Column, type ForeignKey } from "../../schema/index.js";
import type { Table } from "../../schema/index.js";
import type { Changes, NamedDelta, TableChanges } from "../diff/changes.js";
import { columnSet, droppedUniqueSets } from "../diff/constraints.js";
import { unsettlesViews } from "../diff/views.js";
import type { Matching } from "../match/match.js";

/** What a migration touches, each thing under the words that a message uses for it. */
export class Footprint {
  readonly #writes = new Set<string>();
  readonly #reads = new Set<string>();
  /** Changes that upset a reader, but not each other. */
  readonly #disturbs = new Set<string>();

  constructor(matching: Matching, changesByTarget: readonly Changes[]) {
    this.#addEnums(matching);
    for (const changes of changesByTarget) {
      for (const table of [...changes.droppedTables, ...changes.addedTables]) this.#addWhole(table);
      for (const table of changes.tables) this.#addTable(table);
      this.#addSearches(changes);
      this.#addViews(changes);
    }
  }

  /** Something that makes the result depend on which of the two runs first. */
  clash(other: Footprint): string | undefined {
    return this.#upsets(other) ?? other.#upsets(this);
  }

  #upsets(other: Footprint): string | undefined {
    return (
      [...this.#writes].find((thing) => other.#writes.has(thing) || other.#reads.has(thing)) ??
      [...this.#disturbs].find((thing) => other.#reads.has(thing))
    );
  }

  #addEnums({ enums }: Matching): void {
    const outline = ({ name, sqlName, members }: Matching["after"]["enums"][number]): unknown => [
      [name, sqlName],
      members.map((member) => [member.name, member.value]),
    ];
    const changed = enums.pairs
      .filter(({ before, after }) => !isDeepStrictEqual(outline(before), outline(after)))
      .flatMap(({ before, after }) => [before, after]);
    for (const { name, sqlName } of [...enums.dropped, ...enums.added, ...changed]) {
      this.#writes.add(`the enum \`${name}\``).add(relation(sqlName));
    }
    for (const { before, after } of enums.pairs) {
      if (before.doc !== after.doc) this.#reads.add(`the enum \`${after.name}\``);
    }
  }

  #addWhole(table: Table): void {
    this.#writes.add(relation(table.name));
    for (const { name } of table.indexes) this.#writes.add(relation(name));
    for (const column of table.columns) this.#readEnum(column);
    for (const key of table.foreignKeys) this.#readTarget(key);
  }

  #addTable(table: TableChanges): void {
    const { original, after } = table;
    const touchedBefore = this.#writes.size + this.#reads.size;
    if (original.name !== after.name) {
      this.#writes.add(relation(original.name)).add(relation(after.name));
    }
    this.#addColumns(table);
    this.#addConstraints(table);
    if (unsettlesViews(table)) this.#disturbs.add(columnsOfTable(after.name));
    const isTouched = this.#writes.size + this.#reads.size > touchedBefore;
    if (isTouched || original.doc !== after.doc) this.#reads.add(relation(after.name));
  }

  #addColumns(table: TableChanges): void {
    const owner = table.after.name;
    const changed = [
      ...table.droppedColumns.map(({ column }) => column),
      ...table.addedColumns,
      ...table.keptColumns.flatMap(({ before, after, aspects }) =>
        aspects.length > 0 ? [before, after] : [],
      ),
      ...table.fills.map(({ column }) => column),
    ];
    for (const column of changed) {
      this.#writes.add(columnIn(owner, column.name));
      this.#readEnum(column);
      this.#readExpression(owner, column.computed);
    }
    for (const { from, to } of table.renamedColumns) {
      this.#writes.add(columnIn(owner, from)).add(columnIn(owner, to));
    }
    for (const { source, presentWith = [] } of table.fills) {
      if (source?.kind === "backfill") this.#readExpression(owner, source.expression);
      this.#readColumns(owner, presentWith);
    }
    for (const { before, after } of table.keptColumns) {
      if (before.doc !== after.doc) this.#readColumns(owner, [after.name]);
    }
  }

  #addConstraints(table: TableChanges): void {
    const { before, after } = table;
    const owner = after.name;
    const constraint = (name: string): string => `the constraint \`${name}\` of \`${owner}\``;
    const primaryKey = (): string => `the primary key of \`${owner}\``;
    for (const key of this.#write(table.keys, primaryKey)) this.#readColumns(owner, key.columns);
    for (const { parts, where } of this.#write(table.indexes, relation)) {
      for (const { expression } of parts) this.#readExpression(owner, expression);
      this.#readExpression(owner, where);
    }
    for (const { expression } of this.#write(table.checks, constraint)) {
      this.#readExpression(owner, expression);
    }
    for (const key of this.#write(table.foreignKeys, constraint)) {
      this.#readColumns(owner, key.columns);
      this.#readTarget(key);
    }
    for (const columns of droppedUniqueSets(table)) this.#disturbs.add(uniqueIn(owner, columns));
    // On SQLite, whether a key counts up is part of the key's own definition.
    const counts = ({ columns }: Table): boolean => columns.some((column) => column.auto);
    if (counts(before) !== counts(after)) this.#writes.add(primaryKey());
  }

  #write<T extends { readonly name: string }>(
    { dropped, added, renamed }: NamedDelta<T>,
    describe: (name: string) => string,
  ): T[] {
    const items = [...dropped, ...added];
    for (const { name } of items) this.#writes.add(describe(name));
    for (const { from, to } of renamed) this.#writes.add(describe(from)).add(describe(to));
    return items;
  }

  #addSearches({ searches }: Changes): void {
    for (const { table, search } of [...searches.dropped, ...searches.added]) {
      this.#writes.add(`the full-text index of \`${table}\``);
      this.#reads.add(relation(table));
      this.#readColumns(table, [...search.columns, ...search.key]);
    }
  }

  /** A view that only makes way is put back as it was, so any number of branches may do that. */
  #addViews({ views }: Changes): void {
    const [dropped, added] = [byName(views.dropped), byName(views.added)];
    for (const view of [...views.dropped, ...views.added]) {
      const { name } = view;
      if (isDeepStrictEqual(dropped.get(name)?.sql, added.get(name)?.sql)) {
        this.#reads.add(relation(name));
        this.#disturbs.add(columnsOfTable(name));
        continue;
      }
      this.#writes.add(relation(name));
      for (const source of view.reads)
        this.#reads.add(relation(source)).add(columnsOfTable(source));
    }
  }

  #readTarget({ table, targetColumns }: ForeignKey): void {
    this.#reads.add(relation(table)).add(uniqueIn(table, columnSet(targetColumns)));
    this.#readColumns(table, targetColumns);
  }

  #readExpression(table: string, expression: Expression | undefined): void {
    for (const node of expression ? nodesOf(expression) : []) {
      if (node.kind === "column") this.#readColumns(table, [node.column]);
      this.#readEnum(node);
    }
  }

  #readColumns(table: string, names: readonly string[]): void {
    for (const name of names) this.#reads.add(columnIn(table, name));
  }

  #readEnum({ type }: Pick<Column, "type">): void {
    const name = enumNameOf(type);
    if (name !== undefined) this.#reads.add(`the enum \`${name}\``);
  }
}

/** A table, a view, an index or a type: they share one namespace. */
function relation(name: string): string {
  return `\`${name}\``;
}

function columnIn(table: string, column: string): string {
  return `the column \`${table}.${column}\``;
}

function columnsOfTable(table: string): string {
  return `the columns of \`${table}\``;
}

function uniqueIn(table: string, columns: string): string {
  return `the uniqueness of ${columns} in \`${table}\``;
}
