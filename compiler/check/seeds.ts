import type { ast } from "../../grammar/index.js";
import type { Seed, SeedRow } from "../schema/schema.js";
import { findCycles } from "../util/collections.js";
import { bindArguments } from "./attributes/arguments.js";
import { uniqueColumnSets } from "./blocks/indexes.js";
import { blockNamed, findModel, type Placed } from "./declarations.js";
import { seedParameters } from "./language/index.js";
import { declareName, didYouMean } from "./names.js";
import type { Arguments } from "./state/attributes.js";
import { columnsIn, dottedName, type ModelBlock } from "./state/block.js";
import { seeAlso, type Claimant, type Context } from "./state/context.js";
import { readFieldValue } from "./values/field-values.js";
import { readObject, type ObjectShape } from "./values/objects.js";
import { wordOf } from "./words.js";

type Models = ReadonlyMap<string, ModelBlock>;

export function checkSeeds(
  written: readonly Placed<ast.SeedDeclaration>[],
  models: Models,
): Seed[] {
  const scope = new Map<string, Claimant>();
  const distinct = written.filter(({ node, context }) =>
    declareName(context, scope, node.name, "this project's seeds"),
  );
  const seeds = new Map<string, { readonly seed: Seed; readonly context: Context }>();
  for (const { node, context } of distinct) {
    const declared = context.declared(node);
    context.project.symbols.define("seed", declared);
    const signature = { name: "seed", parameters: seedParameters };
    // No parameter of a seed is required, so binding cannot fail.
    const options = bindArguments(context, node.name, signature, node.arguments)!;
    const environments = options.items("env").map((item) => wordOf(item)!);
    const seed = {
      ...declared,
      ...(environments.length > 0 && { environments }),
      after: readAfter(context, options, scope),
      order: options.integer("order") ?? 0,
      version: options.integer("version") ?? 1,
      rows: readRows(context, node.rows, models),
    };
    seeds.set(seed.name, { seed, context });
  }
  for (const path of findCycles(seeds.keys(), (name) => seeds.get(name)!.seed.after)) {
    const { seed, context } = seeds.get(path[0]!)!;
    context.report("seed-cycle", seed.location, { path });
  }
  return [...seeds.values()].map(({ seed }) => seed);
}

function readAfter(context: Context, options: Arguments, seeds: Map<string, Claimant>): string[] {
  const names = options.items("after").flatMap((item) => {
    const name = wordOf(item)!;
    const seed = seeds.get(name);
    if (seed) context.use(item, seed);
    else context.report("unknown-seed", item, { name }, didYouMean(name, seeds.keys()));
    return seed ? [name] : [];
  });
  return [...new Set(names)];
}

function readRows(context: Context, written: readonly ast.SeedRow[], models: Models): SeedRow[] {
  const seen = new Map<string, ast.Name>();
  return written.flatMap(({ model: name, values: object }) => {
    if (!findModel(context, name, ["model", "single"])) return [];
    const block = models.get(name.text)!;
    const shape = { block, fields: block.fields, subject: "A row", head: name };
    const row = { model: block.name, values: readValues(context, object, shape) };
    checkDistinct(context, name, row, block, seen);
    return [row];
  });
}

function readValues(context: Context, node: ast.Expression, shape: ObjectShape): SeedRow["values"] {
  return (readObject(context, node, shape) ?? []).flatMap(({ field, value: written }) => {
    const subject = `\`${dottedName(field)}\``;
    if (field.kind === "column") {
      const value = readFieldValue(context, written, field, subject);
      return value ? [{ field, value }] : [];
    }
    if (written.kind === "null" && field.optional) {
      return columnsIn(field)
        .filter(({ computed }) => !computed)
        .map((column) => ({ field: column, value: { kind: "constant" as const, value: null } }));
    }
    const block = blockNamed(context.project, field.typeName);
    return readValues(context, written, { block, fields: field.fields, subject });
  });
}

function checkDistinct(
  context: Context,
  where: ast.Name,
  row: SeedRow,
  block: ModelBlock,
  seen: Map<string, ast.Name>,
): void {
  // Deleted rows keep no unique values, and only a row that gives the marker can be one.
  if (row.values.some(({ field }) => field === block.softDelete)) return;
  for (const columns of uniqueColumnSets(block, true)) {
    const given = columns.flatMap((column) =>
      row.values.filter(({ field }) => field.column === column),
    );
    const isKnown = given.every(({ value }) => value.kind === "constant" && value.value !== null);
    if (given.length < columns.length || !isKnown) continue;
    const identity = JSON.stringify([block.name, columns, given.map(({ value }) => value)]);
    const earlier = seen.get(identity);
    if (earlier) {
      const parameters = { model: block.name, fields: given.map(({ field }) => dottedName(field)) };
      return context.report("duplicate-row", where, parameters, seeAlso(context.at(earlier)));
    }
    seen.set(identity, where);
  }
}
