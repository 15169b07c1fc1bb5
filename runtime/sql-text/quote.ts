export function quoteName(name: string): string {
  return `"${name.includes('"') ? name.replaceAll('"', '""') : name}"`;
}

export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function backquoteName(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}
