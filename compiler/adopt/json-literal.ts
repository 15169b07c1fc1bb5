import { spellName, spellString } from "../../grammar/index.js";

/** JSON text as a .dsm value; nothing for text that is not JSON, or for a bare `null`. */
export function jsonLiteral(text: string): string | undefined {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  return value === null ? undefined : spell(value);
}

function spell(value: unknown): string {
  if (typeof value === "string") return spellString(value);
  if (Array.isArray(value)) return `[${value.map(spell).join(", ")}]`;
  if (typeof value !== "object" || value === null) return String(value);
  const members = Object.entries(value).map(([key, item]) => `${spellName(key)}: ${spell(item)}`);
  return `{ ${members.join(", ")} }`;
}
