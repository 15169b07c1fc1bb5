/** Greedy, since a password that was not escaped may itself hold `@` or `/`. */
const IN_AUTHORITY = /\b([a-z][a-z\d+.-]{0,30}:\/\/[^\s:/]*):\S*@/gi;
/** A secret in a query ends at the next &, and one in a list with semicolons at the next ;. */
const SECRET = String.raw`[\w.%-]{0,40}(?:pass[-_]?word\d?|passphrase|pwd|secret|token|(?:api|client|server)_?key)=`;
const IN_PARAMETER = new RegExp(String.raw`([?&]${SECRET})[^\s&]*|(;${SECRET})[^\s&;]*`, "gi");

/** Masks the password of any URL in a message. */
export function hidePasswords(text: string): string {
  return text.replace(IN_AUTHORITY, "$1:***@").replace(IN_PARAMETER, "$1$2***");
}

/** Masks the password of a text that is one URL, in which a space ends nothing. */
export function withoutPassword(url: string): string {
  const unbroken = url.replace(/\s/g, encodeURIComponent);
  const hidden = hidePasswords(unbroken);
  return hidden === unbroken ? url : hidden;
}
