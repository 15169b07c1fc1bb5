import { spellName, spellString } from "../../../grammar/index.js";
import { snakeCase } from "../../check/naming/case.js";
import { byteLength } from "../../schema/shorten.js";
import type { Constraint, DraftField, DraftIndex, DraftModel } from "../draft.js";
import type { Importing } from "./fields.js";
import {
  argumentOf,
  firstArgument,
  itemsOf,
  PrismaError,
  textOf,
  type Block,
  type Call,
  type Value,
} from "./syntax.js";

type Table = Pick<DraftModel, "name" | "table" | "fields">;

/** Prisma's names for the operator classes that their types have anyway. */
const DEFAULT_CLASSES = /^(ArrayOps|JsonbOps|TextOps|\w+MinMaxOps|InetInclusionOps)$/;

/** Prisma cuts a long name short before its suffix, and adds no hash. */
export function prismaName(
  { provider }: Importing,
  words: readonly string[],
  suffix: string,
): string {
  const characters = [...words.join("_")];
  while (byteLength(characters.join("") + suffix) > provider.longestName) characters.pop();
  return characters.join("") + suffix;
}

export function constraintName(
  importing: Importing,
  table: string,
  call: Call,
  fields: readonly DraftField[],
  suffix: string,
): string {
  const words = [table, ...fields.map(({ column }) => column)];
  return textOf(argumentOf(call, "map")) ?? prismaName(importing, words, suffix);
}

export function findFields(model: Table, list: readonly Value[], place: string): DraftField[] {
  if (list.length === 0)
    throw new PrismaError(`${place}: expected a list of fields of \`${model.name}\``);
  return list.map((item) => {
    const field = model.fields.find(({ name }) => name === textOf(item));
    if (field) return field;
    throw new PrismaError(`${place}: \`${model.name}\` has no field \`${textOf(item)}\``);
  });
}

/** Each use of an attribute, with its parts. On a field, its own arguments are those of its one part. */
function usesOf(block: Block, name: string): { call: Call; parts: readonly Value[] }[] {
  const isWanted = (call: Call): boolean => call.name === name;
  return [
    ...block.fields.flatMap((field) =>
      field.attributes
        .filter(isWanted)
        .map((call) => ({ call, parts: [{ ...call, name: field.name }] })),
    ),
    ...block.attributes
      .filter(isWanted)
      .map((call) => ({ call, parts: itemsOf(firstArgument(call, "fields")) })),
  ];
}

export function importKey(
  importing: Importing,
  block: Block,
  model: Table,
): Constraint | undefined {
  const [use] = usesOf(block, "id");
  return (
    use && {
      name: importing.provider.keysAreUnnamed
        ? undefined
        : constraintName(importing, model.table, use.call, [], "_pkey"),
      fields: findFields(model, use.parts, block.place),
    }
  );
}

export function importIndexes(importing: Importing, block: Block, model: Table): DraftIndex[] {
  return [...usesOf(block, "unique"), ...usesOf(block, "index")].flatMap(({ call, parts }) => {
    const unique = call.name === "unique";
    const fields = findFields(model, parts, block.place);
    // In `@@index`, `name:` is the old spelling of `map:`.
    const oldName = unique ? undefined : textOf(argumentOf(call, "name"));
    const name =
      oldName ?? constraintName(importing, model.table, call, fields, unique ? "_key" : "_idx");
    const optionOf = (place: number, option: string): Value | undefined =>
      argumentOf(parts[place] as Call, option);
    const classes = new Set(fields.map((_, place) => operatorClass(optionOf(place, "ops"))));
    const condition = argumentOf(call, "where");
    const where = rawText(condition);
    const reason = [
      classes.size > 1 && "its parts have different operator classes",
      condition && where === undefined && "write its `where:` by hand",
      parts.some((_, place) => optionOf(place, "length")) && "it holds only the start of a field",
    ].find(Boolean);
    if (reason) {
      importing.remarks.leftOut.push(`index ${name} of ${model.table}: ${reason}`);
      return [];
    }
    const method = textOf(argumentOf(call, "type"))?.toLowerCase();
    const spelled = fields.map(
      (field, place) =>
        spellName(field.name) + (textOf(optionOf(place, "sort")) === "Desc" ? " desc" : ""),
    );
    return {
      name,
      unique,
      fields,
      parts: fields,
      spellings: [{ parts: spelled, where: where && `sql(${spellString(where)})` }],
      method: method === "btree" ? undefined : method,
      operators: [...classes][0],
    };
  });
}

function rawText(value: Value | undefined): string | undefined {
  return value?.kind === "call" && value.name === "raw" ? textOf(firstArgument(value)) : undefined;
}

/** `Int4MinMaxMultiOps` is `int4_minmax_multi_ops`. */
function operatorClass(value: Value | undefined): string | undefined {
  const name = textOf(value);
  if (name === undefined || DEFAULT_CLASSES.test(name)) return undefined;
  const words = name.replace(
    /MinMax|TimestampTz|TimeTz|BpChar|VarBit/g,
    (word) => word[0] + word.slice(1).toLowerCase(),
  );
  return rawText(value) ?? snakeCase(words);
}
