export interface Finding {
  /** Such as `table`, `column` or `foreign key`. */
  readonly kind: string;
  readonly name: string;
  readonly table?: string;
}

export interface Difference extends Finding {
  /** What is wrong with it, such as "is missing". */
  readonly problem: string;
}

export interface Drift {
  /** Where the database is not what its migrations made. */
  readonly differences: Difference[];
  /** What the database has besides. It is nobody's fault, and is left alone. */
  readonly unmanaged: Finding[];
}

export function describeFinding({ kind, name, table }: Finding): string {
  if (table === undefined) return `${kind} ${name}`;
  return kind === "column" ? `column ${table}.${name}` : `${kind} ${name} of ${table}`;
}

export function describeDifference(difference: Difference): string {
  return `${describeFinding(difference)} ${difference.problem}`;
}

/** Such as "has the type text, expected integer". */
export function hasInstead(what: string, found?: string, expected?: string): string {
  const has = found === undefined ? `has no ${what}` : `has the ${what} ${found}`;
  return `${has}, expected ${expected ?? "none"}`;
}
