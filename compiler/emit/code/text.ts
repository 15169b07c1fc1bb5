// Users' names and text enter generated code only through these functions.

// Kept to what the oldest supported TypeScript knows as letters, whatever Node's own Unicode is.
const LETTER =
  "A-Za-z_$\\u00c0-\\u00d6\\u00d8-\\u00f6\\u00f8-\\u02af\\u0391-\\u03a1\\u03a3-\\u03f5" +
  "\\u0400-\\u0481\\u048a-\\u0527\\u05d0-\\u05ea\\u0620-\\u064a\\u3041-\\u3096\\u30a1-\\u30fa\\u30fc" +
  "\\u4e00-\\u9fcc\\uac00-\\ud7a3\\u0386\\u0388-\\u038a\\u038c\\u038e\\u038f\\u1e00-\\u1eff";
const IDENTIFIER = new RegExp(`^[${LETTER}][${LETTER}0-9]*$`);
const NOT_IN_IDENTIFIER = new RegExp(`[^${LETTER}0-9]+(.?)`, "gsu");
const PLAIN_TEXT = /^[ !#-[\]-~]*$/;

export function isIdentifier(name: string): boolean {
  return IDENTIFIER.test(name);
}

/** The nearest identifier: `order line` gives `orderLine`. It may be empty, or a keyword. */
export function toIdentifier(name: string): string {
  if (isIdentifier(name)) return name;
  const joined = name.replace(NOT_IN_IDENTIFIER, (_, next: string) => next.toUpperCase());
  if (joined === "" || isIdentifier(joined)) return joined;
  return isIdentifier(`_${joined}`) ? `_${joined}` : toIdentifier(joined);
}

/** A string literal. Characters that hide or reorder text are escaped, so a reader sees them. */
export function quote(text: string): string {
  if (PLAIN_TEXT.test(text)) return `"${text}"`;
  return JSON.stringify(text).replace(
    /[\u007f-\u009f\u200b-\u200f\u2028-\u202e\u2066-\u2069\ufeff]/g,
    (hidden) => `\\u${hidden.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function quoteAll(texts: readonly string[]): string {
  return `[${texts.map(quote).join(", ")}]`;
}

/** A member's name in a type. */
export function memberName(name: string): string {
  return isIdentifier(name) ? name : quote(name);
}

/** A key in an object literal, where a plain `__proto__` would set the prototype. */
export function objectKey(name: string): string {
  return name === "__proto__" ? `[${quote(name)}]` : memberName(name);
}

/**
 * A property of a record of object literals. For a key such as `toString`, TypeScript takes the
 * expected type from Object and not from the record, and so would widen the literals.
 */
export function recordEntry(name: string, literal: string): string {
  return `${objectKey(name)}: ${literal}${name in Object.prototype ? " as const" : ""}`;
}

export function access(object: string, name: string): string {
  return isIdentifier(name) ? `${object}.${name}` : `${object}[${quote(name)}]`;
}

/** With its line end, or nothing where there is no text. */
export function docComment(text: string | undefined): string {
  if (!text?.trim()) return "";
  // `@ts-` at the start of a comment's last line is an instruction to the compiler.
  const safe = text.replaceAll("*/", "*\\/").replaceAll("@ts-", "@\\ts-");
  const lines = safe.trim().split(/\r\n|[\n\r\u2028\u2029]/);
  if (lines.length === 1) return `/** ${lines[0]} */\n`;
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */\n`;
}

type Parts = readonly (string | false | undefined)[];

/** An object literal that stays on one line where it fits. Parts that are not text are left out. */
export function inlineObject(parts: Parts): string {
  return `{ ${parts.filter(Boolean).join(", ")} }`;
}

/** An object literal with a line for each part. */
export function blockObject(parts: Parts): string {
  return `{\n${parts.filter(Boolean).join(",\n")}\n}`;
}

export function union(members: readonly string[]): string {
  return members.length === 0 ? "never" : members.join(" | ");
}
