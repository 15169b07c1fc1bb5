import type { ast } from "../../../grammar/index.js";
import { DATABASE_MEMBERS, OWN_PREFIX } from "../../../runtime/for-compiler.js";
import { byteLength, MAX_NAME_BYTES, shorten } from "../../schema/shorten.js";
import { checkStorable } from "../names.js";
import type { Attributes } from "../state/attributes.js";
import type { ChosenName } from "../state/block.js";
import { seeAlso, type Claimant, type Context, type Declaration } from "../state/context.js";
import { checkTargets } from "../targets.js";
import { wordOf } from "../words.js";
import { lowerCamelCase, snakeCase } from "./case.js";

const RENAME_TABLE = 'Choose another name in the database with `@@table("...")`.';

/** What a model, enum or field is called in the database, unless it says otherwise. */
export function derivedName({ project }: Context, name: string): string {
  return project.settings.naming === "asWritten" ? name : snakeCase(name);
}

/** A database name that the user wrote, if there is one and it can be used. */
export function readChosenName(
  context: Context,
  node: ast.Expression | undefined,
): ChosenName | undefined {
  const text = node && wordOf(node);
  if (!node || text === undefined || !checkStorable(context, node, text)) return undefined;
  const bytes = byteLength(text);
  if (bytes <= MAX_NAME_BYTES) return { text, location: context.at(node) };
  return context.report("name-too-long", node, { name: text, bytes, limit: MAX_NAME_BYTES });
}

export function checkNotOurs(context: Context, name: ChosenName, remedy: string): boolean {
  if (!name.text.toLowerCase().startsWith(OWN_PREFIX)) return true;
  const reason = `names that start with \`${OWN_PREFIX}\` are DataSmith's own`;
  context.report("reserved-name", name.location, { name: name.text, reason, remedy });
  return false;
}

/**
 * Takes a name for `owner`. Tables, views, enum types, indexes and constraints share one scope
 * that ignores case, which satisfies every target at once.
 */
export function claimDatabaseName(
  context: Context,
  name: ChosenName,
  owner: string,
  remedy: string,
): boolean {
  const { text, location } = name;
  const folded = text.toLowerCase();
  const rival = context.project.databaseNames.get(folded);
  if (rival) {
    const clash = { first: rival.name, second: owner, what: "database name", name: text, remedy };
    context.report("name-clash", location, clash, seeAlso(rival.location));
    return false;
  }
  context.project.databaseNames.set(folded, { name: owner, location });
  return (
    checkNotOurs(context, name, remedy) &&
    checkTargets(
      context,
      location,
      ({ reservedPrefixes }) =>
        reservedPrefixes.some((prefix) => folded.startsWith(prefix)) &&
        `keeps names like \`${text}\` for itself`,
      remedy,
    )
  );
}

/** Gives a model or a view its table and its repository. */
export function claimTable(
  { context, declared, node }: Declaration,
  attributes: Attributes,
): { table: string; repository: string } {
  const table = readChosenName(context, attributes.argument("@@table")) ?? {
    text: shorten(derivedName(context, declared.name)),
    location: declared.location,
  };
  const isInDoubt = attributes.failed.includes("@@table");
  const isClaimed = !isInDoubt && claimDatabaseName(context, table, declared.name, RENAME_TABLE);
  if (node.kind === "view") {
    checkTargets(
      context,
      table.location,
      ({ unfitViewName }) => unfitViewName?.(table.text) ?? false,
      RENAME_TABLE,
    );
  }
  const repository = repositoryOf(context, declared);
  const rival = context.project.repositories.get(repository);
  if (!rival) context.project.repositories.set(repository, declared);
  else if (isClaimed) {
    const clash = { first: rival.name, second: declared.name, what: "repository" };
    const parameters = { ...clash, name: `db.${repository}`, remedy: "Rename one of them." };
    context.report("name-clash", declared.location, parameters, seeAlso(rival.location));
  }
  return { table: table.text, repository };
}

function repositoryOf(context: Context, { name, location }: Claimant): string {
  const taken = lowerCamelCase(name);
  if (!DATABASE_MEMBERS.includes(taken)) return taken;
  const repository = `${taken}Repository`;
  context.report("repository-renamed", location, { model: name, taken, repository });
  return repository;
}

/** An enum called `Interval` would be hidden by a built-in type, so it gets `interval_enum`. */
export function claimEnumType({ context, declared }: Declaration, attributes: Attributes): string {
  const stem = derivedName(context, declared.name);
  const isBuiltIn = Object.values(context.project.dialects).some(({ capabilities }) =>
    capabilities.builtInTypeNames.includes(stem),
  );
  const name = readChosenName(context, attributes.argument("@@table")) ?? {
    text: shorten(stem, isBuiltIn ? "_enum" : ""),
    location: declared.location,
  };
  if (attributes.failed.includes("@@table")) return name.text;
  claimDatabaseName(context, name, declared.name, RENAME_TABLE);
  checkTargets(
    context,
    name.location,
    ({ builtInTypeNames }) =>
      builtInTypeNames.includes(name.text) && `has a type called \`${name.text}\` already`,
    RENAME_TABLE,
  );
  return name.text;
}
