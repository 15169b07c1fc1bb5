// The SQL that is not common to all databases. Each dialect spells the constructs that it has, with
// the meaning given here. A query may use one where all of the project's targets spell it.
import { FUNCTIONS, type DatabaseFunction } from "./functions.js";
import {
  CLAUSES,
  DIFFERENCES,
  LENIENCIES,
  OPERATORS,
  TABLES,
  VALUES,
  type Wording,
} from "./syntax.js";

export { FUNCTIONS, type DatabaseFunction, type Takes } from "./functions.js";

const SYNTAX = { ...OPERATORS, ...VALUES, ...TABLES, ...CLAUSES, ...LENIENCIES, ...DIFFERENCES };

export type Construct = keyof typeof SYNTAX | keyof typeof FUNCTIONS;

export const CONSTRUCTS = Object.keys({ ...SYNTAX, ...FUNCTIONS }) as Construct[];

export function wordingOf(construct: Construct): Wording {
  if (construct in SYNTAX) return SYNTAX[construct as keyof typeof SYNTAX];
  const { instead }: DatabaseFunction = FUNCTIONS[construct as keyof typeof FUNCTIONS];
  const what =
    construct === "modified_date" ? "`date` of text or with modifiers" : `\`${construct}\``;
  return instead === undefined ? { what } : { what, instead };
}
