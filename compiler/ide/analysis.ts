import type { ast, ParsedFile, SourceFile } from "../../grammar/index.js";
import type { CheckResult } from "../check/index.js";
import type { Diagnostic } from "../diagnostics/index.js";
import type { RecordedMigration, Review } from "../migration-planner/index.js";
import type { Project } from "../project/discover.js";

/** One project as it stands. Every editor feature is a function of this. */
export interface Analysis extends CheckResult {
  readonly project: Project;
  /** What `dsmc check` would report. */
  readonly diagnostics: readonly Diagnostic[];
  /** The files that the diagnostics point into. */
  readonly sources: readonly SourceFile[];
  /** The migrations of the main database, and of each store. */
  readonly histories: readonly (readonly RecordedMigration[])[];
  /** How the schema differs from its migrations. Absent while it has errors. */
  readonly review: Review | undefined;
}

/** A place in one of a project's files. */
export interface Cursor {
  readonly analysis: Analysis;
  readonly file: ParsedFile;
  readonly offset: number;
}

export type NamedType = ast.NodeOf<
  "enum" | "model" | "single" | "type" | "mixin" | "union" | "scalar" | "view"
>;

export function declarationsOf({ trees }: Pick<Analysis, "trees">): ast.Declaration[] {
  return [...trees.values()].flatMap((file) => file.tree.declarations);
}

export function isNamedType(node: ast.Node): node is NamedType {
  return ["enum", "model", "single", "type", "mixin", "union", "scalar", "view"].includes(
    node.kind,
  );
}

export function isModelLike(node: ast.Node | undefined): node is ast.ModelDeclaration {
  return node !== undefined && "mixins" in node;
}

export function findDeclaration(
  { trees }: Analysis,
  name: string,
): { node: NamedType; file: ParsedFile } | undefined {
  for (const file of trees.values()) {
    const node = file.tree.declarations.filter(isNamedType).find((it) => it.name.text === name);
    if (node) return { node, file };
  }
  return undefined;
}

export function textOf({ source }: ParsedFile, { range }: ast.NodeBase): string {
  return source.text.slice(range.start, range.end);
}
