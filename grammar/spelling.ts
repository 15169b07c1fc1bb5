const plainName = /^[\p{L}_][\p{L}\p{M}\p{Nd}_]*$/u;
const literalWord = /^(?:true|false|null)$/i;

const escapes: Readonly<Record<string, string>> = {
  "\\": "\\\\",
  '"': '\\"',
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
};

/** How to write a name in a schema: as it is, or in backticks where it needs them. */
export function spellName(name: string): string {
  const isPlain = plainName.test(name) && !literalWord.test(name) && name === name.normalize("NFC");
  return isPlain ? name : `\`${name.replaceAll("`", "``")}\``;
}

/** A string literal whose value is `text`. */
export function spellString(text: string): string {
  return `"${escape(text, /[\\"\p{Cc}\p{Cs}]/gu)}"`;
}

/** The same in single quotes, which no expression can take for a name. */
export function spellSqlString(text: string): string {
  return `'${escape(text, /[\\\p{Cc}\p{Cs}]/gu).replaceAll("'", "''")}'`;
}

function escape(text: string, special: RegExp): string {
  return text.replace(
    special,
    (character) => escapes[character] ?? `\\u{${character.charCodeAt(0).toString(16)}}`,
  );
}
