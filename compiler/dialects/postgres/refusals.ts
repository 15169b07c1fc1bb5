import type { Refusal } from "../../contracts/capabilities.js";
import type { ColumnField, ForeignKey, Model } from "../../schema/schema.js";

/** What PostgreSQL would refuse when the tables are made. */
export function refusals(models: ReadonlyMap<string, Model>): Refusal[] {
  return [...models.values()].flatMap((model) =>
    model.foreignKeys.filter(joinsUuidToText).map(({ name }) => ({
      model,
      subject: name,
      limit: "cannot have a reference with a `uuid` column at one end and text at the other",
      remedy: "Give both fields the same `@native`.",
    })),
  );
}

function joinsUuidToText({ fields, targetFields }: ForeignKey): boolean {
  return fields.some((field, place) => {
    const ends = [field, targetFields[place] ?? field].map(familyOf);
    return ends.includes("uuid") && ends.includes("string");
  });
}

/** Undefined for a native type that may be anything, such as a domain. */
function familyOf({ type, native }: ColumnField): string | undefined {
  if (native?.postgres === undefined) return type.kind;
  if (/^uuid$/i.test(native.postgres)) return "uuid";
  return /^(text|citext|(var)?char|character)\b/i.test(native.postgres) ? "string" : undefined;
}
