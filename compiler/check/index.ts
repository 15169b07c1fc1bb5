import { parse, type ParsedFile, type SourceFile } from "../../grammar/index.js";
import type { Dialects } from "../contracts/dialect.js";
import { sortDiagnostics, type Diagnostic } from "../diagnostics/index.js";
import type { Schema } from "../schema/index.js";
import { checkProject } from "./check-project.js";
import type { SqlScope } from "./queries/index.js";
import { DEFAULT_SETTINGS } from "./settings.js";
import { Context, type Project } from "./state/context.js";
import { SymbolIndex } from "./state/symbols.js";

export type { Occurrence, SchemaSymbol, SymbolIndex, SymbolKind } from "./state/symbols.js";

export interface CheckResult {
  /** Where there are errors, this holds what could be understood. */
  readonly schema: Schema;
  /** Syntax errors included, by file and position. */
  readonly diagnostics: readonly Diagnostic[];
  readonly symbols: SymbolIndex;
  /** What can be named at each place in SQL, for completion. */
  readonly sqlScopes: readonly SqlScope[];
  /** By path. */
  readonly trees: ReadonlyMap<string, ParsedFile>;
}

/**
 * Checks the files of one project. It reads nothing else and never throws on bad input.
 * A file that has not changed can be passed as the `ParsedFile` of an earlier result.
 */
export function check(
  sources: readonly (SourceFile | ParsedFile)[],
  dialects: Dialects,
): CheckResult {
  const project = emptyProject(dialects);
  // Sorted, so that the schema does not depend on the order in which a folder was listed.
  const files = sources
    .map((source) => ("tree" in source ? source : parse(source)))
    .sort((a, b) => (a.source.path < b.source.path ? -1 : 1));
  const declarations = files.flatMap((file) => {
    const context = new Context(project, file.source);
    reportSyntaxErrors(context, file);
    return file.tree.declarations.map((node) => ({ node, context }));
  });
  const { schema, sqlScopes } = checkProject(project, declarations);
  return {
    schema,
    diagnostics: sortDiagnostics(withoutRepeats(project.diagnostics)),
    symbols: project.symbols,
    sqlScopes,
    trees: new Map(files.map((file) => [file.source.path, file])),
  };
}

function emptyProject(dialects: Dialects): Project {
  return {
    dialects,
    diagnostics: [],
    symbols: new SymbolIndex(),
    settings: DEFAULT_SETTINGS,
    stores: new Map(),
    declarations: new Map(),
    enums: new Map(),
    scalars: new Map(),
    unions: new Map(),
    mixinSources: new Map(),
    blocks: new Map(),
    openTypes: [],
    afterTypes: [],
    filledFields: new Set(),
    databaseNames: new Map(),
    repositories: new Map(),
  };
}

function reportSyntaxErrors(context: Context, { errors }: ParsedFile): void {
  for (const { kind, range, message, help, fix } of errors) {
    const fixes = fix
      ? [{ title: fix.title, edits: [{ location: context.at(fix), text: fix.text }] }]
      : [];
    context.report(kind, { range }, { message, help }, { fixes });
  }
}

/** A mistake in a mixin, or in a `type`'s reference, is found at each use. The first is kept. */
function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const keyOf = ({ location, message }: Diagnostic): string =>
    JSON.stringify([location.file, location.start, message]);
  return [
    ...new Map(diagnostics.toReversed().map((each) => [keyOf(each), each])).values(),
  ].reverse();
}
