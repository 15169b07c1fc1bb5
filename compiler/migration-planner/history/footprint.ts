import { isDeepStrictEqual } from "node:util";
import type { Changes, Delta, TableChanges } from "../../changes/changes.js";
import type { Matching } from "../../changes/match.js";
import { nodesOf } from "../../schema/expression-tools.js";
import type { Expression } from "../../schema/expression.js";
import {
  byName,
  documentTypeNameOf,
  enumNameOf,
  type Column,
  type EnumDefinition,
  type Key,
  type Table,
} from "../../snapshot/index.js";
import { columnSet, droppedUniqueSets, indexedColumns, keysOf } from "../diff/constraints.js";
import { unsettlesViews } from "../diff/views.js";
import { documentChanges } from "../documents.js";

const ASIDES = ["field", "was", "doc", "backfill", "shape"];
const DOCUMENT_KEYS = "the keys inside `json<T>` documents";

interface Parts extends Pick<Table, "columns" | "indexes" | "checks" | "foreignKeys"> {
  readonly keys: readonly Key[];
}

/** What a migration touches, each thing under the words that a message uses for it. */
export class Footprint {
  readonly #writes = new Set<string>();
  readonly #reads = new Set<string>();
  /** Changes that upset a reader, but not each other. */
  readonly #disturbs = new Set<string>();

  constructor(matching: Matching, changesByTarget: readonly Changes[]) {
    this.#addEnums(matching);
    this.#addDefinitions(matching);
    this.#addDocuments(matching);
    const { dropped, added } = matching.tables;
    for (const { name } of [...dropped, ...added]) this.#writes.add(relation(name));
    for (const changes of changesByTarget) {
      for (const table of changes.tables) this.#addTable(table);
      if (changes.laidOut) for (const table of changes.tables) this.#addLayout(table);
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
    const outline = ({ name, sqlName, members }: EnumDefinition): unknown => [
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

  /** Keys are renamed only in the columns, and at the places, that the migration knows of. */
  #addDocuments(matching: Matching): void {
    const changes = documentChanges(matching);
    if (changes.length > 0) this.#reads.add(DOCUMENT_KEYS);
    if (changes.some(({ isRewritten }) => isRewritten)) this.#disturbs.add(DOCUMENT_KEYS);
  }

  /** Snapshots merge by name, so two branches must not both redefine what has one name. */
  #addDefinitions({ before, after }: Matching): void {
    const [earlier, later] = [byName(before.tables), byName(after.tables)];
    for (const [tables, others] of [
      [before.tables, later],
      [after.tables, earlier],
    ] as const) {
      for (const table of tables) {
        const other = others.get(table.name);
        if (!other) this.#writes.add(relation(table.name));
        this.#addParts(table.name, {
          columns: notIn(other?.columns, table.columns),
          keys: notIn(other && keysOf(other), keysOf(table)),
          indexes: notIn(other?.indexes, table.indexes),
          checks: notIn(other?.checks, table.checks),
          foreignKeys: notIn(other?.foreignKeys, table.foreignKeys),
        });
      }
    }
  }

  /** What the steps touch, which includes what only makes way. */
  #addTable(table: TableChanges): void {
    const { original, before, after, keptColumns } = table;
    const owner = after.name;
    const both = <T>({ dropped, added }: Delta<T>): T[] => [...dropped, ...added];
    this.#addParts(owner, {
      columns: [
        ...table.addedColumns,
        ...keptColumns.filter(({ aspects }) => aspects.length > 0).map((pair) => pair.after),
        ...before.columns.filter(({ name }) => table.renamedColumns.some(({ to }) => to === name)),
      ],
      keys: isNumbered(before) === isNumbered(after) ? both(table.keys) : keysOf(after),
      indexes: both(table.indexes),
      checks: both(table.checks),
      foreignKeys: both(table.foreignKeys),
    });
    if (original.name !== owner) this.#writes.add(relation(original.name)).add(relation(owner));
    for (const { source, presentWith = [] } of table.fills) {
      if (source?.kind === "backfill") this.#readExpression(owner, source.expression);
      this.#readColumns(owner, presentWith);
    }
    if (before.doc !== after.doc) this.#reads.add(relation(owner));
    for (const pair of keptColumns) {
      if (pair.before.doc !== pair.after.doc) this.#readColumns(owner, [pair.after.name]);
    }
    if (unsettlesViews(table)) this.#disturbs.add(columnsOfTable(owner));
    for (const columns of droppedUniqueSets(table)) this.#disturbs.add(uniqueIn(owner, columns));
  }

  /** A column's type may hang on its last index, and a comment is set by restating the column. */
  #addLayout({ after, keys, indexes, keptColumns }: TableChanges): void {
    const released = [
      ...keys.dropped.flatMap(({ columns }) => columns),
      ...indexes.dropped.flatMap(indexedColumns),
    ];
    for (const name of released) this.#writes.add(`the indexes of \`${after.name}.${name}\``);
    for (const pair of keptColumns) {
      if (pair.before.doc !== pair.after.doc) this.#readExpression(after.name, pair.after.computed);
    }
  }

  #addParts(owner: string, { columns, keys, indexes, checks, foreignKeys }: Parts): void {
    const write = (thing: string): void => {
      this.#writes.add(thing);
      this.#reads.add(relation(owner));
    };
    for (const column of columns) {
      write(columnIn(owner, column.name));
      this.#readEnum(column);
      if (documentTypeNameOf(column.type) !== undefined) this.#reads.add(DOCUMENT_KEYS);
      this.#readExpression(owner, column.computed);
    }
    for (const key of keys) {
      write(`the primary key of \`${owner}\``);
      this.#readColumns(owner, key.columns);
    }
    for (const { name, parts, where } of indexes) {
      write(relation(name));
      for (const { expression } of parts) this.#readExpression(owner, expression);
      this.#readExpression(owner, where);
    }
    for (const { name, expression } of checks) {
      write(constraintIn(owner, name));
      this.#readExpression(owner, expression);
    }
    for (const key of foreignKeys) {
      write(constraintIn(owner, key.name));
      this.#readColumns(owner, key.columns);
      this.#readColumns(key.table, key.targetColumns);
      this.#reads.add(uniqueIn(key.table, columnSet(key.targetColumns)));
    }
  }

  #addSearches({ searches }: Changes): void {
    for (const { table, search } of [...searches.dropped, ...searches.added]) {
      this.#writes.add(`the full-text index of \`${table}\``);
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

  #readExpression(table: string, expression: Expression | undefined): void {
    for (const node of expression ? nodesOf(expression) : []) {
      if (node.kind === "column") this.#readColumns(table, [node.column]);
      this.#readEnum(node);
    }
  }

  #readColumns(table: string, names: readonly string[]): void {
    for (const name of names) this.#reads.add(columnIn(table, name)).add(relation(table));
  }

  #readEnum({ type }: Pick<Column, "type">): void {
    const name = enumNameOf(type);
    if (name !== undefined) this.#reads.add(`the enum \`${name}\``);
  }
}

/** The items that `others` lacks or defines in another way. Hints and comments do not count. */
function notIn<T>(others: readonly T[] | undefined, items: readonly T[]): T[] {
  const definition = (item: T): string =>
    JSON.stringify(item, (key, value: unknown) => (ASIDES.includes(key) ? undefined : value));
  const known = new Set(others?.map(definition));
  return items.filter((item) => !known.has(definition(item)));
}

/** On SQLite, this is part of the key's own definition. */
function isNumbered({ columns }: Table): boolean {
  return columns.some((column) => column.auto);
}

/** A table, a view, an index or a type: they share one namespace. */
function relation(name: string): string {
  return `\`${name}\``;
}

function columnIn(table: string, column: string): string {
  return `the column \`${table}.${column}\``;
}

function constraintIn(table: string, name: string): string {
  return `the constraint \`${name}\` of \`${table}\``;
}

function columnsOfTable(table: string): string {
  return `the columns of \`${table}\``;
}

function uniqueIn(table: string, columns: string): string {
  return `the uniqueness of ${columns} in \`${table}\``;
}
