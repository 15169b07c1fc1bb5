import type { ast } from "../../../grammar/index.js";
import type { View } from "../../schema/query.js";
import type { Field, Model } from "../../schema/schema.js";
import { readAttributes } from "../attributes/read-attributes.js";
import { namesOfKind, ofKind } from "../declarations.js";
import { fail, type Context } from "../expressions/context.js";
import { refer } from "../expressions/resolve.js";
import { didYouMean } from "../names.js";
import { claimTable } from "../naming/database-names.js";
import type { Declaration, Project } from "../state/context.js";
import { newBody, type SqlScope, type Table, type Tables } from "./context.js";
import { checkView } from "./view.js";

const DEEPEST_VIEW = 64;

type DeclaredView = Declaration<ast.ViewDeclaration> & Pick<View, "table" | "repository">;

/** The models and views of a project. A view is checked when it is first needed. */
export class ProjectTables implements Tables {
  readonly models: ReadonlyMap<string, Model>;
  readonly functions: Tables["functions"];
  readonly #project: Project;
  readonly #scopes: SqlScope[];
  readonly #declared = new Map<string, DeclaredView>();
  readonly #checked = new Map<string, View | undefined>();
  /** By the database name of each view. */
  readonly #depths = new Map<string, number>();
  readonly #open: string[] = [];

  constructor(
    project: Project,
    models: ReadonlyMap<string, Model>,
    scopes: SqlScope[],
    functions: Tables["functions"],
  ) {
    this.functions = functions;
    this.models = models;
    this.#project = project;
    this.#scopes = scopes;
    for (const declaration of ofKind(project.declarations.values(), "view")) {
      const {
        context,
        declared,
        node: { body },
      } = declaration;
      const written = body.kind === "sqlBody" ? body.attributes : (body.row?.attributes ?? []);
      const attributes = readAttributes(context, written, {
        subject: "block",
        block: "view",
        owner: declared.name,
      });
      this.#declared.set(declared.name, { ...declaration, ...claimTable(declaration, attributes) });
    }
  }

  /** Each after those that it reads. */
  views(): Map<string, View> {
    for (const name of this.#declared.keys()) this.#view(name);
    return new Map(
      [...this.#checked].filter((entry): entry is [string, View] => entry[1] !== undefined),
    );
  }

  find(name: ast.Name, context: Context, others: readonly string[]): Table | undefined {
    const owner = this.has(name.text) ? undefined : this.ownerOf(name.text);
    if (owner !== undefined && context.site) context.site.pasted = true;
    const text = owner ?? name.text;
    const model = this.models.get(text);
    refer(name, model ?? this.#declared.get(text)?.declared, context);
    if (model) return model;
    if (this.#open.includes(text)) {
      const path = [...this.#open.slice(this.#open.indexOf(text)), text].join(" -> ");
      return fail(context, name, "invalid-view", {
        problem: `\`${text}\` depends on itself: ${path}`,
      });
    }
    if (this.#declared.has(text)) return this.#viewWithin({ ...name, text }, context);
    const names = [...namesOfKind(this.#project, "model", "single", "view"), ...others];
    return fail(context, name, "unknown-table", { name: text }, didYouMean(text, names));
  }

  has(name: string): boolean {
    return this.models.has(name) || this.#declared.has(name);
  }

  ownerOf(name: string): string | undefined {
    const lower = name.toLowerCase();
    const owner = this.#project.databaseNames.get(lower)?.name ?? "";
    const table = (this.models.get(owner) ?? this.#declared.get(owner))?.table;
    return table?.toLowerCase() === lower ? owner : undefined;
  }

  withDatabaseName(name: string): Table | undefined {
    const owner = this.#project.databaseNames.get(name)?.name ?? "";
    const model = this.models.get(owner);
    if (model) return model.table.toLowerCase() === name ? model : undefined;
    const mayOpen = !this.#open.includes(owner) && this.#open.length < DEEPEST_VIEW;
    return this.#declared.has(owner) && mayOpen ? this.#view(owner) : undefined;
  }

  isIncomplete({ name, fields }: Pick<Table, "name" | "fields">): boolean {
    const block = this.#project.blocks.get(name);
    if (block && (block.node.broken || block.brokenNames.size > 0 || block.failed.size > 0))
      return true;
    const hasGap = (field: Field): boolean =>
      field.kind === "embedded" &&
      this.isIncomplete({ name: field.typeName, fields: field.fields });
    return fields.some(hasGap);
  }

  /** The view, unless reading it from the views being checked would nest too deeply. */
  #viewWithin(name: ast.Name, context: Context): View | undefined {
    const { length } = this.#open;
    const view = length < DEEPEST_VIEW ? this.#view(name.text) : undefined;
    const depth = view ? this.#depths.get(view.table)! : 0;
    if (length < DEEPEST_VIEW && (length === 0 || depth < DEEPEST_VIEW)) return view;
    return fail(context, name, "too-complex", {
      message: `Views can be nested at most ${DEEPEST_VIEW} deep.`,
    });
  }

  #view(name: string): View | undefined {
    if (this.#checked.has(name)) return this.#checked.get(name);
    const { node, context, symbol, table, repository } = this.#declared.get(name)!;
    this.#open.push(name);
    const view = checkView(
      node,
      { table, repository },
      { context, symbol, body: newBody(this), scopes: this.#scopes },
    );
    this.#open.pop();
    this.#checked.set(name, view);
    const below = view?.reads.map((each) => this.#depths.get(each) ?? 0) ?? [];
    this.#depths.set(table, Math.max(0, ...below) + 1);
    return view;
  }
}
