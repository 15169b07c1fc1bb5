import type { Dialect } from "../contracts/dialect.js";
import type { Scope } from "../session/scope.js";

export interface Reference {
  readonly child: string;
  readonly parent: string;
  readonly onDelete: "cascade" | "set" | "none";
  readonly onUpdate: "cascade" | "set" | "none";
}

export interface DatabaseObject {
  readonly kind: "table" | "view" | "function" | "trigger";
  /** A trigger goes by the name of its table. */
  readonly name: string;
  /** The SQL that it runs, or null where that cannot be known. */
  readonly body: string | null;
}

export interface Structure {
  readonly references: readonly Reference[];
  readonly objects: readonly DatabaseObject[];
}

/** From the database and not from the schema, so that what was made by hand counts too. */
export async function readStructure(scope: Scope): Promise<Structure> {
  const { dialect, storeDialects } = scope.session.catalog;
  const parts = await Promise.all(
    [dialect, ...storeDialects].map((each) => readStore(scope, each)),
  );
  return {
    references: parts.flatMap(({ references }) => references),
    objects: parts.flatMap(({ objects }) => objects),
  };
}

async function readStore(
  scope: Scope,
  { structureQueries: queries, store }: Dialect,
): Promise<Structure> {
  const [references, objects] = await Promise.all(
    [queries.references, queries.objects].map(async (sql) =>
      scope.rows({ sql, writes: false, reads: [], store }, []),
    ),
  );
  return {
    references: references!.map(
      ([child, parent, onDelete, onUpdate]) => ({ child, parent, onDelete, onUpdate }) as Reference,
    ),
    objects: objects!.map(([kind, name, body]) => ({ kind, name, body }) as DatabaseObject),
  };
}
