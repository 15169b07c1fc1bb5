import type { TextMatch } from "../../contracts/dialect.js";

/** For LIKE with the backslash as its escape. */
export function likePattern(text: string, match: TextMatch): string {
  if (match === "like") return text;
  const literal = text.replace(/[\\%_]/g, "\\$&");
  return `${match === "startsWith" ? "" : "%"}${literal}${match === "endsWith" ? "" : "%"}`;
}
