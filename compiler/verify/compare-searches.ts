import type { Dialect } from "../contracts/dialect.js";
import type { Snapshot } from "../snapshot/index.js";
import type { Difference, Finding } from "./findings.js";

const CREATED = /^CREATE ((?:VIRTUAL )?\w+) "((?:[^"]|"")*)"/;
const ADDED_INDEX = /\bADD FULLTEXT (INDEX) `((?:[^`]|``)*)`/;

/** `found` is what the database has that is not a table or an index of the schema. */
export function searchDifferences(
  snapshot: Snapshot,
  dialect: Dialect,
  found: readonly Finding[],
): Difference[] {
  const present = new Set(found.map(({ kind, name }) => `${kind} ${name}`));
  return snapshot.tables.flatMap(({ name: table, search }) => {
    if (!search) return [];
    const objects = dialect.createSearch(table, search).flatMap((statement) => {
      const [, kind, name] = CREATED.exec(statement) ?? ADDED_INDEX.exec(statement) ?? [];
      return kind && name ? `${kind.toLowerCase()} ${name.replace(/(["`])\1/g, "$1")}` : [];
    });
    return objects
      .filter((object) => !present.has(object))
      .map((object) => ({
        kind: "search index",
        name: search.name,
        table,
        problem: `lacks its ${object}`,
      }));
  });
}
