import type { ast } from "../../../grammar/index.js";
import type { Fix } from "../../diagnostics/index.js";
import { findColumns, type PlacedColumn } from "../find-field.js";
import { addAttributeFix, addLineFix, KEY_FIELD } from "../fixes.js";
import type { Attribute } from "../state/attributes.js";
import type { ModelBlock } from "../state/block.js";
import { seeAlso } from "../state/context.js";
import { checkTargets } from "../targets.js";
import { checkKeyColumns, checkPartCount } from "./comparable.js";
import { readConstraintName } from "./row-expressions.js";

const USE = "part of a key";

interface Candidate {
  readonly attribute: Attribute;
  readonly columns: PlacedColumn[] | undefined;
}

export function readKey(block: ModelBlock): void {
  const { context } = block;
  const candidates = keyCandidates(block);
  const [first, second] = candidates;
  const keyless = block.attributes.get("@@keyless");
  if (first && second) {
    const names = candidates.flatMap(
      ({ columns }) => columns?.map(({ field }) => field.name) ?? [],
    );
    const parameters = { model: block.name, fields: [...new Set(names)] };
    context.report(
      "multiple-keys",
      second.attribute.head,
      parameters,
      seeAlso(context.at(first.attribute.head)),
    );
  } else if (first && keyless) {
    context.conflict(keyless.head, "`@id`", "`@@keyless`");
  } else if (first?.columns && checkKey(block, first.columns)) {
    checkPartCount(context, first.attribute.head, first.columns.length);
    block.key = {
      name: "",
      naming: { chosen: readConstraintName(block, first.attribute), words: [] },
      location: context.at(first.attribute.head),
      fields: first.columns.map(({ field }) => field),
    };
  }
  const isAttempted = first || ["@id", "@@id", "@@keyless"].some((name) => block.failed.has(name));
  if (block.key || keyless) checkAuto(block);
  else if (block.node.kind === "model" && !isAttempted && !block.node.broken) {
    context.report(
      "missing-key",
      block.node.name,
      { model: block.name },
      { fixes: keyFixes(block) },
    );
  }
}

function keyCandidates(block: ModelBlock): Candidate[] {
  const onFields = block.written.flatMap(({ field, attributes }) => {
    const attribute = attributes.get("@id");
    if (!attribute || field.kind !== "column") return [];
    return [{ attribute, columns: [{ field, where: attribute.head }] }];
  });
  const attribute = block.attributes.get("@@id");
  if (!attribute) return onFields;
  const paths = attribute.arguments.paths("fields");
  return [...onFields, { attribute, columns: findColumns(block.context, block, paths, USE) }];
}

function checkKey(block: ModelBlock, columns: readonly PlacedColumn[]): boolean {
  const { context, version, softDelete, audit } = block;
  for (const { field, where } of columns) {
    if ([version, softDelete, audit?.updatedAt, audit?.updatedBy].includes(field)) {
      const is = field === softDelete ? "changed by a delete" : "changed by every update";
      context.report("unusable-field", where, { field: field.name, is, use: USE });
    }
    if (field.nullable) {
      const parameters = { field: field.name, is: "optional", use: USE, remedy: "Remove the `?`." };
      context.report("unusable-field", where, parameters);
    }
    if (field.computed) {
      checkTargets(
        context,
        where,
        ({ computedInKey }) => !computedInKey && "cannot have a computed column in a key",
        "Give the model another key, and make this field `@unique`.",
      );
    }
  }
  return checkKeyColumns(context, columns, USE) && !columns.some(({ field }) => field.nullable);
}

function checkAuto({ context, written, key }: ModelBlock): void {
  for (const { field, attributes } of written) {
    const auto = attributes.get("@auto");
    if (!auto || field.kind !== "column") continue;
    checkTargets(
      context,
      auto.head,
      ({ autoTypes }, target) => {
        const native = field.native?.[target];
        const isNumbered =
          native === undefined || autoTypes.includes(native.toLowerCase().replace(/\(\d+\)/, ""));
        return !isNumbered && `cannot number a \`${native}\` column`;
      },
      "Remove this target from `@native`.",
    );
    if (key?.fields.length === 1 && key.fields[0] === field) continue;
    checkTargets(
      context,
      auto.head,
      ({ autoOutsideLoneKey, autoLeadsKey }) => {
        if (autoOutsideLoneKey) return false;
        if (!autoLeadsKey) return "can number only a key of one field";
        return key?.fields[0] !== field && "can number only the first field of a key";
      },
      "Make this field the whole key, or remove `@auto`.",
    );
  }
}

function keyFixes({ context, node }: ModelBlock): Fix[] {
  const isAuto = (field: ast.Field): boolean =>
    field.attributes.some(({ name }) => name.text === "auto");
  const id =
    node.fields.find(isAuto) ?? node.fields.find(({ name }) => name.text.toLowerCase() === "id");
  return [id ? addAttributeFix(context, id, "@id") : addLineFix(context, node, KEY_FIELD, "first")];
}
