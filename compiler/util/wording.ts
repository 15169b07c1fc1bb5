export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** "a, b or c". */
export function series(items: readonly string[], conjunction: "and" | "or" = "or"): string {
  if (items.length < 2) return items.join("");
  return `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

/** The same, with each in backticks. */
export function listOf(items: readonly string[], conjunction?: "and" | "or"): string {
  return series(
    items.map((item) => `\`${item}\``),
    conjunction,
  );
}
