import type { Diagram, Entity, Link, Row } from "./diagram.js";

/** Mermaid reads these as keys wherever they stand. */
const KEY_WORDS = /^(?:PK|FK|UK)(?!\w)/i;

export function toMermaid({ entities, links }: Diagram): string {
  return ["erDiagram", ...entities.flatMap(entityLines), ...links.map(linkLine)].join("\n");
}

/** Mermaid has no escapes in quotes, but it shows `#34;` as the character of that number. */
function quoted(text: string): string {
  return `"${text.replace(/["%\\#<>&`*\p{Cc}]|\b_|_\b/gu, (character) => `#${character.charCodeAt(0)};`)}"`;
}

/** A column's name and type must be single words of ASCII letters, digits and a few signs. */
function word(text: string): string {
  const plain = text.replaceAll(", ", "-").replace(/[^\w()[\]-]/g, "_");
  return /^[A-Za-z_]/.test(plain) && !KEY_WORDS.test(plain) ? plain : `_${plain}`;
}

function entityLines({ name, rows }: Entity): string[] {
  return [`  ${quoted(name)} {`, ...rows.map(rowLine), "  }"];
}

function rowLine({ name, type, keys }: Row): string {
  const required = type.replace(/\?$/, "").replace(/<(.*)>/, "($1)");
  const notes = [
    ...(word(name) === name ? [] : [name]),
    ...(type.endsWith("?") ? ["optional"] : []),
  ];
  const parts = [
    word(required),
    word(name),
    keys.join(", "),
    notes.length > 0 && quoted(notes.join(", ")),
  ];
  return `    ${parts.filter(Boolean).join(" ")}`;
}

function linkLine({ from, to, label, optional, oneToOne }: Link): string {
  const line = `${optional ? "|o" : "||"}--${oneToOne ? "o|" : "o{"}`;
  return `  ${quoted(to)} ${line} ${quoted(from)} : ${quoted(label)}`;
}
