// Which texts keep a collation of the database's own. All others compare by code point.
import type { Origin } from "../../../schema/expression.js";
import type { Printer, Site } from "./dialect.js";

/** Stands for whichever collation the database gives text that names none. */
export const DEFAULT_COLLATION = "";

/** That of text which reads no column. */
export function ambientCollation({ dialect, settings }: Site): string | undefined {
  return settings && dialect.ownCollations.isAsked(settings) ? DEFAULT_COLLATION : undefined;
}

/** The one that holds where columns meet, if they all have their own and the database can choose. */
export function collationAmong(origins: readonly Origin[], site: Site): string | undefined {
  if (!site.settings) return undefined;
  const { of, prevailing } = site.dialect.ownCollations;
  const isAsked = ambientCollation(site) !== undefined;
  return origins
    .map((origin) => of(origin, isAsked))
    .reduce((a, b) => {
      if (a === undefined || b === undefined) return undefined;
      return a === b ? a : prevailing(a, b);
    });
}

export function leavesText({ collation }: Printer): boolean {
  return collation !== undefined;
}
