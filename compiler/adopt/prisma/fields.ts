import { spellName, spellString } from "../../../grammar/index.js";
import {
  isScalar,
  type PrismaColumn,
  type PrismaProvider,
  type PrismaSetup,
} from "../../contracts/prisma-provider.js";
import type { Remarks } from "../../contracts/puller.js";
import type { ListType, Target, ValueType } from "../../schema/types.js";
import type { DraftField } from "../draft.js";
import { jsonLiteral } from "../json-literal.js";
import {
  attributeOf,
  databaseName,
  firstArgument,
  PrismaError,
  textOf,
  type Block,
  type Call,
  type Field,
  type Value,
} from "./syntax.js";

/** What the steps of one import share. */
export interface Importing {
  readonly target: Target;
  readonly provider: PrismaProvider;
  readonly setup: PrismaSetup;
  /** Models, views, types and enums. */
  readonly blocks: ReadonlyMap<string, Block>;
  /** Whether the database has foreign keys, or Prisma's client stands in for them. */
  readonly hasForeignKeys: boolean;
  /** The SQL of Prisma's own migrations, where they were found. */
  readonly history: string;
  readonly remarks: Remarks;
}

export function isRelation({ blocks }: Importing, { type }: Field): boolean {
  const keyword = blocks.get(type.name)?.keyword;
  return keyword === "model" || keyword === "view";
}

export function importField(importing: Importing, model: Block, field: Field): DraftField {
  const { provider, remarks } = importing;
  const subject = `${model.name}.${field.name}`;
  const column = columnOf(importing, field);
  const { type, sqlType, stored, native, note } = column;
  if (note) remarks.notes.push(`${subject} ${note}`);
  if (attributeOf(field, "ignore"))
    remarks.leftOut.push(`@ignore on ${subject}: it is an ordinary field`);

  const value = firstArgument(attributeOf(field, "default"), "value");
  const isIntegerKey = field.type.name === "Int" && attributeOf(field, "id") !== undefined;
  const auto = value
    ? value.kind === "call" && value.name === "autoincrement"
    : isIntegerKey && provider.numbersEveryIntegerKey;
  const defaults = value && !auto ? defaultsOf(value, column, field.list) : { defaults: [] };
  if (value && !auto && defaults.defaults.length === 0) {
    remarks.leftOut.push(`default of ${subject}: the schema has no words for it`);
  }
  const stamp = model.fields.find((other) => attributeOf(other, "updatedAt"));
  const updatedAt =
    field === stamp && type.kind === "datetime" && !field.list && !attributeOf(field, "id");
  if (!updatedAt && attributeOf(field, "updatedAt")) {
    remarks.leftOut.push(`@updatedAt on ${subject}: only one datetime of a model can have it`);
  }
  const common = {
    name: field.name,
    doc: field.doc,
    column: databaseName(field),
    computed: [],
    ...defaults,
  };
  if (!field.list)
    return { ...common, type, sqlType, stored, native, optional: field.optional, auto, updatedAt };
  return {
    ...common,
    type: { kind: "list", element: type as ListType["element"] },
    sqlType: `${sqlType}[]`,
    native: native || stored ? `${sqlType}[]` : undefined,
    // Prisma makes the column without NOT NULL.
    optional: true,
  };
}

function columnOf({ target, provider, blocks, setup }: Importing, field: Field): PrismaColumn {
  const { name } = field.type;
  const definition = blocks.get(name);
  if (definition?.keyword === "enum") {
    const type = { kind: "enum", name } as const;
    if (provider.enums === "namedType") return { type, sqlType: `"${databaseName(definition)}"` };
    const { sqlType } = provider.column({ name: "String" }, setup)!;
    return { type, sqlType, native: provider.enums === "text" ? sqlType : undefined };
  }
  const unsupported = name === "Unsupported" && textOf(firstArgument(field.type));
  if (unsupported) {
    return {
      type: { kind: "string" },
      sqlType: unsupported,
      native: unsupported,
      note: `is read as text, since it is ${unsupported}`,
    };
  }
  // The part before the dot is the name of the data source, which is mostly `db`.
  const attribute = field.attributes.find((each) => each.name.includes("."));
  const sizes = attribute?.arguments.map(({ value }) => textOf(value) ?? "").join();
  const native = attribute?.name
    .replace(/^.*\./, "")
    .toLowerCase()
    .concat(sizes ? `(${sizes})` : "");
  const column = isScalar(name) && provider.column({ name, native }, setup);
  if (column) return column;
  const written = attribute ? `${name} @${attribute.name}` : name;
  throw new PrismaError(`${field.place}: there is no type \`${written}\` for ${target}`);
}

function defaultsOf(
  value: Value,
  column: PrismaColumn,
  isList: boolean,
): Pick<DraftField, "defaults" | "columnDefault"> {
  const { type } = column;
  if (value.kind === "call" && type.kind !== "enum" && type.kind !== "bool")
    return generatedBy(value, column);
  if (value.kind === "call" && value.name === "dbgenerated") return generatedBy(value, column);
  const items = (value.kind === "list" ? value.items : [value]).map((item) =>
    constantOf(item, type),
  );
  if (items.includes(undefined)) return { defaults: [] };
  return {
    defaults: [isList ? `[${items.join(", ")}]` : items[0]!],
    columnDefault: column.takesNoDefault ? "null" : undefined,
  };
}

/** Prisma's client makes these values itself, so the column has another default, or none. */
function generatedBy(
  call: Call,
  { type, currentTime = "CURRENT_TIMESTAMP" }: PrismaColumn,
): Pick<DraftField, "defaults" | "columnDefault"> {
  const argument = textOf(firstArgument(call)) ?? "";
  const now = `sql(${spellString(currentTime)})`;
  switch (call.name) {
    case "now":
      return type.kind === "datetime"
        ? { defaults: ["now()"], columnDefault: now }
        : { defaults: [now] };
    case "uuid":
      return { defaults: [argument === "7" ? "uuid(7)" : "uuid()"], columnDefault: "null" };
    case "cuid":
    case "nanoid":
    case "ulid":
      return { defaults: [`${call.name}(${argument})`] };
    case "dbgenerated":
      return { defaults: argument ? [`sql(${spellString(argument)})`] : [] };
    default:
      return { defaults: [] };
  }
}

function constantOf(value: Value, type: ValueType): string | undefined {
  const text = textOf(value);
  if (text === undefined) return undefined;
  if (type.kind === "enum") return spellName(text);
  if (type.kind === "json") return jsonLiteral(text);
  if (type.kind === "bytes") return spellString(Buffer.from(text, "base64").toString("hex"));
  // Prisma writes every date and time as a whole instant.
  if (type.kind === "date") return spellString(text.slice(0, 10));
  if (type.kind === "time") return spellString(/T([\d:.]+)/.exec(text)?.[1] ?? text);
  const isNumber = type.kind === "decimal" && /^-?\d+(\.\d+)?$/.test(text);
  return value.kind === "string" && !isNumber ? spellString(text) : text;
}
