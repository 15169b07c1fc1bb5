import { replaceWith, type Fix } from "../../diagnostics/index.js";
import { insertAt, remove } from "../fixes.js";
import type { Attribute, Place } from "../state/attributes.js";
import type { Context } from "../state/context.js";

interface Advice {
  /** Our attribute that does this job, or `=` for a default. */
  readonly meant: string;
  readonly advice: string;
  readonly fixes?: readonly Fix[];
}

/** Attributes that differ from ours only in name, by their lower case. */
const RENAMED = new Map([
  ["@map", "@column"],
  ["@@map", "@@table"],
  ["@@fulltext", "@@search"],
  ["@primary", "@id"],
  ["@primarykey", "@id"],
  ["@key", "@id"],
  ["@pk", "@id"],
  ["@@primarykey", "@@id"],
  ["@autoincrement", "@auto"],
  ["@foreignkey", "@references"],
  ["@maxlength", "@max"],
  ["@minlength", "@min"],
  ["@regex", "@pattern"],
]);

const REWRITTEN = new Map<string, Advice>([
  [
    "@relation",
    {
      meant: "@references",
      advice:
        "Put `@references(Model)` on the field that holds the key; it makes the relation. " +
        "On the other side, `@via(field)` chooses among several.",
    },
  ],
  ["@db", { meant: "@native", advice: 'Write `string(n)`, or `@native(postgres: "...")`.' }],
]);

export interface UnknownAttribute extends Pick<Attribute, "node" | "head"> {
  readonly name: string;
}

/** Reports an attribute from another schema language, and gives what was meant by it. */
export function reportForeignAttribute(
  context: Context,
  unknown: UnknownAttribute,
  place: Place,
): string | undefined {
  const found = adviceFor(context, unknown, place);
  if (!found) return undefined;
  const { meant, advice, fixes = [] } = found;
  context.report("foreign-spelling", unknown.head, { written: unknown.name, advice }, { fixes });
  return meant;
}

function adviceFor(context: Context, unknown: UnknownAttribute, place: Place): Advice | undefined {
  const name = unknown.name.toLowerCase().replace(/\..*/, "");
  if (name === "@default") return adviceForDefault(context, unknown, place);
  const meant = name === "@map" && place.subject === "member" ? "@value" : RENAMED.get(name);
  if (!meant) return REWRITTEN.get(name);
  const fixes = [replaceWith(context.at(unknown.head), meant)];
  return { meant, advice: `Write \`${meant}\`.`, fixes };
}

function adviceForDefault(context: Context, { node }: UnknownAttribute, { field }: Place): Advice {
  const value = node.arguments[0]?.value;
  if (!value || !field) return { meant: "=", advice: "Write `= value` after the field's type." };
  if (value.kind === "call" && value.name.text === "autoincrement") {
    const fixes = [replaceWith(context.at(node), "@auto")];
    return { meant: "@auto", advice: "Write `@auto`.", fixes };
  }
  const written = context.textOf(value).replace(/^dbgenerated\(/, "sql(");
  const text = `= ${written}`;
  const edits = [
    insertAt(context.sourceOf(field), field.type.range.end, ` ${text}`),
    remove(context, node),
  ];
  return {
    meant: "=",
    advice: `Write \`${text}\` after the field's type.`,
    fixes: field.default ? [] : [{ title: `Change to \`${text}\``, edits }],
  };
}
