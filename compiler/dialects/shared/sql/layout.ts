// No name or text in SQL holds U+0000. While a statement is being put together, that character
// marks its parameters and its own line breaks, which must not be confused with users' text.
const BREAK = "\0\n";
const MARK = /\0(?:\n|(\d+)(:\w+)?;)/g;

/** Uses that differ in `use` cannot share a placeholder. */
export function parameterMark(binding: number, use?: string): string {
  return `\0${binding}${use === undefined ? "" : `:${use}`};`;
}

export function lines(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(BREAK);
}

export function indent(text: string): string {
  return `  ${text.replaceAll(BREAK, `${BREAK}  `)}`;
}

export function block(text: string): string {
  return text.includes(BREAK) ? lines("(", indent(text), ")") : `(${text})`;
}

/** A keyword and its items: on one line where they are short, else one item on each. */
export function clause(keyword: string, items: readonly string[]): string | undefined {
  if (items.length === 0) return undefined;
  const flat = `${keyword} ${items.join(", ")}`;
  if (items.length === 1 || (flat.length <= 88 && !flat.includes(BREAK))) return flat;
  return lines(keyword, indent(items.join(`,${BREAK}`)));
}

/** Replaces the marks, asking for each parameter's placeholder from left to right. */
export function finish(
  text: string,
  placeholder: (binding: number, mark: string) => string,
): string {
  return text.replace(MARK, (mark, binding?: string) =>
    binding === undefined ? "\n" : placeholder(Number(binding), mark),
  );
}
