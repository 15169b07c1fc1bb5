/** `HTTPServer` becomes `http_server`, and `address2Line` becomes `address2_line`. */
export function snakeCase(name: string): string {
  if (/^[a-z\d_]*$/.test(name)) return name;
  return name
    .replace(/([\p{Ll}\p{N}])(\p{Lu})/gu, "$1_$2")
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, "$1_$2")
    .replace(/[\s-]+/g, "_")
    .toLowerCase();
}

/** `HTTPServer` becomes `httpServer`, and `order_line` becomes `orderLine`. */
export function lowerCamelCase(name: string): string {
  const joined = name.replace(/(?<=[^_\s-])[_\s-]+([^_\s-])/gu, (_, next: string) =>
    next.toUpperCase(),
  );
  return joined.replace(/^\p{Lu}+?(?=\p{Lu}\p{Ll}|\P{Lu}|$)/u, (head) => head.toLowerCase());
}
