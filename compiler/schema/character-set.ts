import type { ColumnField } from "./schema.js";

const DECLARED = /\b(?:collate|charset|character set) ([a-z\d]+)/i;
const LOSSLESS = /^(utf|ucs2|binary|latin[1257])/;

/** A text column's character set on MySQL, where Unicode does not give all of its bytes back. */
export function lossyCharacterSet({
  native,
  collation,
}: Pick<ColumnField, "native" | "collation">): string | undefined {
  const collated = collation === "nocase" ? undefined : collation?.mysql?.split("_")[0];
  const name = (DECLARED.exec(native?.mysql ?? "")?.[1] ?? collated)?.toLowerCase();
  return name === undefined || LOSSLESS.test(name) ? undefined : name;
}
