import type { JsonNode } from "./parse-json.js";

const LONGEST_INLINE = 60;

/** With no white space, as the database holds it. Numbers keep their digits. */
export function compactJson(node: JsonNode): string {
  switch (node.kind) {
    case "string":
      return JSON.stringify(node.value);
    case "array":
      return `[${node.items.map(compactJson).join(",")}]`;
    case "object":
      return `{${[...node.members].map(([name, { value }]) => `${JSON.stringify(name)}:${compactJson(value)}`).join(",")}}`;
    default:
      return node.text;
  }
}

/** A member on each line, so that a change is a small diff. A short, flat list takes one line. */
export function prettyJson(node: JsonNode): string {
  if (node.kind === "object") {
    return objectText([...node.members].map(([name, { value }]) => [name, prettyJson(value)]));
  }
  if (node.kind !== "array") return compactJson(node);
  const items = node.items.map(prettyJson);
  const inline = items.join(", ");
  return inline.length <= LONGEST_INLINE && !inline.includes("\n")
    ? `[${inline}]`
    : arrayText(items);
}

export function objectText(members: readonly (readonly [name: string, text: string])[]): string {
  return `{${block(members.map(([name, text]) => `${JSON.stringify(name)}: ${text}`))}}`;
}

export function arrayText(items: readonly string[]): string {
  return `[${block(items)}]`;
}

function block(items: readonly string[]): string {
  return items.length === 0 ? "" : `\n  ${items.join(",\n").replaceAll("\n", "\n  ")}\n`;
}
