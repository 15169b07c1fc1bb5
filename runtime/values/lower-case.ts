/** For matching without regard to case. A capital sigma lowers by its place in a word, and must not. */
export function lowerCase(text: string): string {
  return text.toLowerCase().replaceAll("ς", "σ");
}
