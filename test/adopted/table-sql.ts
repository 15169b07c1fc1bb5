import { MARK, SERIAL } from "./random-tables.js";

const listed = (columns) => columns.map(({ name }) => name).join(", ");

export function createTable({ name, columns, key, uniques, references, options }) {
  const hasInlineKey = columns.some(({ sql }) => sql.includes("primary key"));
  const parts = [
    ...columns.map(({ name, sql, nullable }) =>
      [name, sql.replace("COLUMN", name), nullable ? "" : "not null"].filter(Boolean).join(" "),
    ),
    `${SERIAL} integer not null`,
    `${MARK} integer not null`,
    ...(key.length > 0 && !hasInlineKey ? [`primary key (${listed(key)})`] : []),
    ...uniques.map((unique) => `unique (${listed(unique)})`),
    ...references.map(
      ({ columns, parent, targets, onDelete, onUpdate }) =>
        `foreign key (${listed(columns)}) references ${parent.name} (${listed(targets)}) on delete ${onDelete} on update ${onUpdate}`,
    ),
  ];
  return `create table ${name} (${parts.join(", ")})${options}`;
}

export function insertRows(table, rows, { insertClause }) {
  const names = [SERIAL, MARK, ...table.columns.map(({ name }) => name)];
  const tuples = rows.map((row) => `(${names.map((name) => row[name]).join(", ")})`);
  return `insert into ${table.name} (${names.join(", ")})${insertClause} values ${tuples.join(", ")}`;
}

/** The types, collations and extensions that the tables use, as pairs of a name and its SQL. */
export function definitionsFor(tables, { definitions }) {
  const needed = tables.flatMap(({ columns }) => columns.map(({ type }) => type.needs));
  return Object.entries(definitions).filter(([name]) => needed.includes(name));
}

/** The parent's column is on the left, which gives SQLite the collation of the foreign key. */
export const joinCondition = ({ columns, targets }, parent, child) =>
  columns
    .map(({ name }, place) => `${parent}.${targets[place].name} = ${child}.${name}`)
    .join(" and ");
