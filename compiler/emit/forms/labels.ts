import type { Labelled } from "../../../runtime/for-compiler.js";
import type { Declared } from "../../schema/schema.js";

const INITIALISMS = new Set(["id", "url", "uuid", "json", "sql", "html", "api", "ip", "sku"]);

export function labelled({ name, doc }: Pick<Declared, "name" | "doc">, label?: string): Labelled {
  return { name, label: label ?? labelOf(name), help: doc?.trim() || undefined };
}

/** `lastSeenAt` and `last_seen_at` give "Last seen at", and `homeURL` gives "Home URL". */
export function labelOf(name: string): string {
  const isShouted = name.length > 4 && name === name.toUpperCase();
  const words = name
    .replace(/([\p{Ll}\p{N}])(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll})/gu, "$1$3 $2$4")
    .split(/[\s_]+/)
    .filter(Boolean)
    .map((word) => {
      if (INITIALISMS.has(word.toLowerCase())) return word.toUpperCase();
      return !isShouted && /^\p{Lu}{2}/u.test(word) ? word : word.toLowerCase();
    });
  return words.join(" ").replace(/^./u, (first) => first.toUpperCase()) || name;
}
