import type { ast, Location, Range, SourceFile } from "../../../grammar/index.js";
import type { Dialects } from "../../contracts/dialect.js";
import {
  createDiagnostic,
  type Code,
  type Details,
  type Diagnostic,
  type ParametersOf,
} from "../../diagnostics/index.js";
import type { CustomScalar, Declared, Enum, Settings, Store, Union } from "../../schema/schema.js";
import type { Block } from "./block.js";
import type { SchemaSymbol, SymbolIndex } from "./symbols.js";

/** The declarations whose names share one scope, because each can be named as a type or a table. */
export type NamedNode =
  | ast.EnumDeclaration
  | ast.ModelDeclaration
  | ast.UnionDeclaration
  | ast.ScalarDeclaration
  | ast.ViewDeclaration;

export interface Declaration<Node extends ast.Declaration = NamedNode> {
  readonly node: Node;
  readonly context: Context;
  readonly declared: Declared;
  readonly symbol: SchemaSymbol;
  /** The fields of `node` that are written in its mixins. */
  readonly inherited?: ReadonlySet<ast.Field>;
}

/** What is known so far. The passes of `check` fill it in turn. */
export interface Project {
  readonly dialects: Dialects;
  readonly diagnostics: Diagnostic[];
  readonly symbols: SymbolIndex;
  settings: Settings;
  stores: ReadonlyMap<string, Store>;
  readonly declarations: Map<string, Declaration>;
  readonly enums: Map<string, Enum>;
  readonly scalars: Map<string, CustomScalar>;
  readonly unions: Map<string, Union>;
  /** The file of each node of a mixin, which is checked as a part of blocks in other files too. */
  readonly mixinSources: Map<Range, SourceFile>;
  /** Models, singles and types. */
  readonly blocks: Map<string, Block>;
  /** The types that are being checked, outermost first. */
  readonly openTypes: string[];
  /** Checks that need every `type`, which `json<T>` lets refer to itself. */
  readonly afterTypes: (() => void)[];
  /**
   * Fields, by where they are declared, that need no value though they have no default: the
   * runtime fills them, or what would have filled them was reported.
   */
  readonly filledFields: Set<Location>;
  /** Who has each name in the database, by its lower case. */
  readonly databaseNames: Map<string, Claimant>;
  readonly repositories: Map<string, Claimant>;
}

export type Claimant = Pick<Declared, "name" | "location">;

/** What is wrong inside a mixin may be so for only one of its users, so the note names that one. */
export interface MixinUse {
  readonly mixin: Location;
  readonly note: Diagnostic["related"][number];
}

/** The project, as seen from one of its files. */
export class Context {
  readonly project: Project;
  readonly source: SourceFile;

  readonly #mixinUses: readonly MixinUse[];

  constructor(project: Project, source: SourceFile, mixinUses: readonly MixinUse[] = []) {
    this.project = project;
    this.source = source;
    this.#mixinUses = mixinUses;
  }

  sourceOf({ range }: ast.NodeBase): SourceFile {
    return this.project.mixinSources.get(range) ?? this.source;
  }

  at(node: ast.NodeBase): Location {
    const { start, end } = node.range;
    return { file: this.sourceOf(node).path, start, end };
  }

  textOf(node: ast.NodeBase): string {
    return this.sourceOf(node).text.slice(node.range.start, node.range.end);
  }

  /** The start of a node, as a node. */
  headOf(node: ast.NodeBase, end: number): ast.NodeBase {
    const range = { start: node.range.start, end };
    const source = this.project.mixinSources.get(node.range);
    if (source) this.project.mixinSources.set(range, source);
    return { range };
  }

  declared(node: { readonly name: ast.Name } & ast.Documented): Declared {
    const { name, doc } = node;
    return { name: name.text, ...(doc !== undefined && { doc }), location: this.at(name) };
  }

  /** Says nothing about a node that has a syntax error. A check that gives up returns its result. */
  readonly report = <C extends Code>(
    code: C,
    where: ast.NodeBase | Location,
    parameters: ParametersOf<C>,
    details?: Details,
  ): undefined => {
    if ("range" in where && where.broken) return;
    const location = "range" in where ? this.at(where) : where;
    const use = this.#mixinUses.find(
      ({ mixin: { file, start, end } }) =>
        file === location.file && start <= location.start && location.start < end,
    );
    const related = [...(details?.related ?? []), ...(use ? [use.note] : [])];
    this.project.diagnostics.push(
      createDiagnostic(code, location, parameters, { ...details, related }),
    );
  };

  /** Reports that `second` cannot be combined with `first`. */
  conflict(where: ast.NodeBase, first: string, second: string): void {
    this.report("conflicting-attributes", where, { first, second });
  }

  use(name: ast.NodeBase, definition: Claimant): void {
    this.project.symbols.use(this.at(name), definition);
  }
}

type Reporter = (
  context: Context,
  where: ast.NodeBase,
  problem: string,
  remedy?: string,
  details?: Details,
) => undefined;

/** For a code whose diagnostic is a problem, and perhaps its remedy. */
export function reporterOf(code: "invalid-native" | "invalid-type" | "invalid-value"): Reporter {
  return (context, where, problem, remedy, details) =>
    context.report(code, where, { problem, remedy }, details);
}

/** Points from a diagnostic to the earlier of two things. */
export function seeAlso(location: Location, message = "the other is here"): Details {
  return { related: [{ message, location }] };
}
