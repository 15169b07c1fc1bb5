// The text of a value, as regular expressions that PostgreSQL and MySQL read alike.
export const DECIMAL = "(?!-0[.0]*$)-?(0|[1-9][0-9]*)([.][0-9]+)?";
export const DAY = "(?!0000)[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])";
export const CLOCK = "([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]";
