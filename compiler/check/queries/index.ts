import type { ast } from "../../../grammar/index.js";
import { OBJECT_MEMBERS, REPOSITORY_MEMBERS } from "../../../runtime/for-compiler.js";
import type { Query, View } from "../../schema/query.js";
import type { Model } from "../../schema/schema.js";
import { ofKind, type Placed } from "../declarations.js";
import { declareName } from "../names.js";
import type { Claimant, Declaration, Project } from "../state/context.js";
import type { SqlScope, Tables } from "./context.js";
import { checkFunctions } from "./functions.js";
import { checkQuery } from "./query.js";
import { ProjectTables } from "./tables.js";

export type { SqlScope };

export interface CheckedQueries {
  /** Each after those that it reads. */
  readonly views: ReadonlyMap<string, View>;
  readonly queries: readonly Query[];
  readonly scopes: readonly SqlScope[];
}

/** A class can have a `__proto__` of its own, and nothing reads that of `db.queries`. */
const QUERIES_MEMBERS = OBJECT_MEMBERS.filter((name) => name !== "__proto__");

export function checkQueries(
  project: Project,
  models: ReadonlyMap<string, Model>,
  topLevel: readonly Placed<ast.QueryDeclaration>[],
  functions: readonly Placed<ast.FunctionDeclaration>[],
): CheckedQueries {
  const scopes: SqlScope[] = [];
  const tables = new ProjectTables(project, models, scopes, checkFunctions(functions));
  const views = tables.views();
  const queries = checkGroup(topLevel, undefined, tables, scopes);
  for (const declaration of ofKind(project.declarations.values(), "model", "single", "type")) {
    const { node, context } = declaration;
    if (node.kind !== "type") {
      const own = node.queries.map((query) => ({ node: query, context }));
      queries.push(...checkGroup(own, declaration, tables, scopes));
    } else
      for (const { name } of node.queries)
        context.report("misplaced-query", name, { owner: node.name.text, kind: "type" });
  }
  return { views, queries, scopes };
}

/** The queries of one repository, or of `db.queries`. */
function checkGroup(
  group: readonly Placed<ast.QueryDeclaration>[],
  model: Declaration | undefined,
  tables: Tables,
  scopes: SqlScope[],
): Query[] {
  const names = new Map<string, Claimant>();
  return group.flatMap(({ node, context }) => {
    declareName(context, names, node.name, model ? `\`${model.declared.name}\`` : "this project");
    const name = node.name.text;
    if ((model ? REPOSITORY_MEMBERS : QUERIES_MEMBERS).includes(name)) {
      const reason = model
        ? "a repository has a member of that name"
        : "JavaScript gives it a meaning of its own";
      context.report("reserved-name", node.name, { name, reason, remedy: "Rename the query." });
    }
    const symbol = context.project.symbols.define(
      "query",
      context.declared(node),
      model && { owner: model.symbol },
    );
    return checkQuery(node, model?.declared.name, { context, symbol, scopes }, tables) ?? [];
  });
}
