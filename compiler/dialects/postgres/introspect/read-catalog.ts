import { selectObjects, type Executor } from "../../../../runtime/for-compiler.js";
import type {
  Catalog,
  CatalogColumn,
  CatalogIndex,
  CatalogTable,
} from "../../../contracts/catalog.js";
import type { ReferentialAction } from "../../../schema/schema.js";
import { selectByOwner } from "../../shared/select-by-owner.js";
import * as queries from "./queries.js";

const ACTIONS: Readonly<Record<string, ReferentialAction>> = {
  r: "restrict",
  c: "cascade",
  n: "setNull",
  d: "setDefault",
};

export async function introspect(executor: Executor): Promise<Catalog> {
  const relations = await selectObjects<queries.RelationRow>(executor, queries.RELATIONS);
  const columnsOf = await selectByOwner<queries.ColumnRow>(executor, queries.COLUMNS);
  const constraintsOf = await selectByOwner<queries.ConstraintRow>(executor, queries.CONSTRAINTS);
  const indexesOf = await selectByOwner<queries.IndexRow>(executor, queries.INDEXES);
  const enums = await selectObjects<queries.EnumRow>(executor, queries.ENUMS);
  const others = await selectObjects<queries.OtherRow>(executor, queries.OTHERS);

  return {
    tables: relations
      .filter(({ view }) => view === null)
      .map(({ name, comment, traits }) => ({
        name,
        comment: comment ?? undefined,
        traits,
        columns: columnsOf(name).map(toColumn),
        indexes: indexesOf(name).map(toIndex),
        ...toConstraints(constraintsOf(name)),
      })),
    views: relations.flatMap(({ name, comment, view }) => {
      if (view === null) return [];
      const sql = view.trim().replace(/;$/, "");
      return { name, comment: comment ?? undefined, columns: columnsOf(name).map(toColumn), sql };
    }),
    enums: enums.map((row) => ({ ...row, comment: row.comment ?? undefined })),
    others: others.map((row) => ({ ...row, table: row.table ?? undefined })),
  };
}

function toColumn(row: queries.ColumnRow): CatalogColumn {
  const expression = row.expression ?? undefined;
  const isSerial = row.serial && expression?.startsWith("nextval(") === true;
  const counts = isSerial || row.identity !== "";
  return {
    name: row.name,
    comment: row.comment ?? undefined,
    type: row.type,
    nullable: !row.required,
    collation: row.collation ?? undefined,
    default: row.generated || isSerial ? undefined : expression,
    computed: row.generated ? expression : undefined,
    ...(counts && { auto: row.identity === "a" ? "counterOnly" : "counter" }),
  };
}

function toIndex(row: queries.IndexRow): CatalogIndex {
  return {
    name: row.name,
    unique: row.unique,
    parts: row.parts.map((part) => ({
      ...part,
      column: part.column ?? undefined,
      collation: part.collation ?? undefined,
    })),
    where: row.predicate ?? undefined,
    ...(row.constraint && { constraint: true }),
    ...(row.method !== "btree" && { method: row.method }),
    ...(row.operators !== null && { operators: row.operators }),
    traits: row.traits,
  };
}

function toConstraints(
  rows: readonly queries.ConstraintRow[],
): Pick<CatalogTable, "key" | "checks" | "foreignKeys"> {
  const key = rows.find(({ kind }) => kind === "p");
  return {
    key: key && { name: key.name, columns: key.columns },
    checks: rows
      .filter(({ kind }) => kind === "c")
      .map(({ name, expression }) => ({ name, expression })),
    foreignKeys: rows
      .filter(({ kind }) => kind === "f")
      .map((row) => ({
        name: row.name,
        columns: row.columns,
        table: row.target,
        targetColumns: row.targetColumns,
        onDelete: ACTIONS[row.onDelete] ?? "noAction",
        onUpdate: ACTIONS[row.onUpdate] ?? "noAction",
        deferred: row.deferred,
      })),
  };
}
