let collator: Intl.Collator | undefined;

/** Unicode's collation without case. English has the root locale's rules, and "und" is not taken. */
export function compareCaseless(a: string, b: string): number {
  return (collator ??= new Intl.Collator("en", { sensitivity: "accent" })).compare(a, b);
}
