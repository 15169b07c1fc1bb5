import { Unsupported } from "../../contracts/target-sql.js";
import type { Printer } from "../shared/sql/dialect.js";

export const UNFIT_NAME = "cannot have a name that ends in a space, or has a character past U+FFFF";

/** The server keeps names in a UTF-8 of three bytes. */
const PAST_FFFF = /[\u{10000}-\u{10FFFF}]/u;

export function isUnfitName(name: string): boolean {
  return PAST_FFFF.test(name) || /[\t-\r ]$/.test(name);
}

/** For a name that a query gives. A view's column would lose a space at its start. */
export function vetAlias(name: string, node: object, { place }: Printer): void {
  if (PAST_FFFF.test(name)) throw new Unsupported("a name with a character past U+FFFF", node);
  if (place === "view" && /^[\t-\r ]|[\t-\r ]$/.test(name)) {
    throw new Unsupported("a name that starts or ends with a space, in a view", node);
  }
}
