import { OWN_PREFIX } from "../../../runtime/for-compiler.js";
import { shorten, withHash } from "../../schema/shorten.js";
import { append } from "../../util/collections.js";
import type { ChosenName, Constraint, ModelBlock } from "../state/block.js";
import { seeAlso, type Project } from "../state/context.js";
import { checkNotOurs, claimDatabaseName } from "./database-names.js";

const RENAME = "Choose another `name:`.";

interface Request {
  readonly subject: Constraint;
  readonly model: ModelBlock;
  readonly suffix: string;
}

/**
 * Names every key, index, check and foreign key. A derived name depends only on its own
 * constraint and on those that want the same name, never on the order of declarations.
 */
export function nameConstraints(project: Project, models: readonly ModelBlock[]): void {
  const wanted = new Map<string, Request[]>();
  const isPerTable = project.settings.targets.every(
    (t) => project.dialects[t].capabilities.indexNamesPerTable,
  );
  const local: Request[] = [];
  for (const model of models) {
    for (const request of requestsOf(model)) {
      const { chosen } = request.subject.naming;
      if (chosen && isPerTable && model.indexes.some((index) => index === request.subject)) {
        claimInTable(request, chosen);
        local.push(request);
      } else if (chosen) {
        claimDatabaseName(model.context, chosen, model.name, RENAME);
        request.subject.name = chosen.text;
      } else {
        request.subject.name = shorten(stemOf(request), request.suffix);
        append(wanted, request.subject.name.toLowerCase(), request);
      }
    }
  }
  const chosenNames = new Set([
    ...project.databaseNames.keys(),
    ...local.map(({ subject }) => subject.name.toLowerCase()),
  ]);
  const taken = new Set([...chosenNames, ...wanted.keys()]);
  for (const [name, rivals] of wanted) {
    const plain =
      rivals.length === 1 ? rivals : rivals.filter(({ subject }) => !subject.naming.variant);
    const keeper = plain.length === 1 && !chosenNames.has(name) ? plain[0] : undefined;
    for (const request of rivals) {
      if (request !== keeper) request.subject.name = distinctName(request, taken);
    }
  }
  // Views are named later, and must find these taken.
  for (const { subject, model } of [...wanted.values()].flat()) {
    const claimant = { name: model.name, location: subject.location };
    project.databaseNames.set(subject.name.toLowerCase(), claimant);
  }
}

function claimInTable({ subject, model }: Request, chosen: ChosenName): void {
  const { context, indexes, name } = model;
  const rival = indexes.find((index) => index.name.toLowerCase() === chosen.text.toLowerCase());
  if (rival?.naming.chosen) {
    const clash = { first: name, second: name, what: "database name", name: chosen.text };
    const details = seeAlso(rival.naming.chosen.location);
    context.report("name-clash", chosen.location, { ...clash, remedy: RENAME }, details);
  } else checkNotOurs(context, chosen, RENAME);
  subject.name = chosen.text;
}

function requestsOf(model: ModelBlock): Request[] {
  const { key, indexes, checks, foreignKeys } = model;
  const request = (subject: Constraint, suffix: string): Request => ({ subject, model, suffix });
  return [
    ...(key ? [request(key, "_pkey")] : []),
    ...indexes.map((index) => request(index, index.unique ? "_key" : "_idx")),
    ...checks.map((check) => request(check, "_check")),
    ...foreignKeys.map((foreignKey) => request(foreignKey, "_fkey")),
  ];
}

function stemOf({ model, subject }: Request): string {
  const stem = [model.table, ...subject.naming.words].join("_");
  const folded = `${stem}_`.toLowerCase();
  const dialects = Object.values(model.context.project.dialects);
  const reserved = [OWN_PREFIX, ...dialects.flatMap((each) => each.capabilities.reservedPrefixes)];
  return reserved.some((prefix) => folded.startsWith(prefix)) ? `t_${stem}` : stem;
}

function distinctName(request: Request, taken: Set<string>): string {
  const { words, variant = "" } = request.subject.naming;
  for (let attempt = 0; ; attempt++) {
    const identity = JSON.stringify([request.model.table, words, variant, attempt]);
    const name = withHash(stemOf(request), identity, request.suffix);
    if (taken.has(name.toLowerCase())) continue;
    taken.add(name.toLowerCase());
    return name;
  }
}
