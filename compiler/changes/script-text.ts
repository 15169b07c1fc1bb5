/** `text` as `--` comments. A line that would read as a directive is marked as a quote. */
export function lineComment(text: string): string {
  return text
    .split(/\r\n?|\n/)
    .map((line) => `-- ${printable(line).replace(/^\s*dsm:/i, "> $&")}`.trimEnd())
    .join("\n");
}

/** `text` with no line break or other control character, for a place that holds one line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ");
}

/** Statements, each closed by a semicolon, under an optional comment. */
export function paragraph(statements: readonly string[], comment?: string): string {
  const lines = statements.map((statement) => `${statement};`);
  return (comment === undefined ? lines : [lineComment(comment), ...lines]).join("\n");
}

export function joinParagraphs(paragraphs: readonly string[]): string {
  return paragraphs
    .filter((text) => text !== "")
    .map((text) => `${text}\n`)
    .join("\n");
}
