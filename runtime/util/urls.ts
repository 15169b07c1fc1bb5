/** Also sqlite://game.db and sqlite:///C:/game.db, as other tools write them. */
const ON_DISK = /^(sqlite|json|assets):(?:\/\/(?:\/(?=[a-z]:))?)?(.*)$/is;

export function isInMemory(url: string): boolean {
  return /^(?:memory:|sqlite::memory:$)/i.test(url);
}

/** The URL inside one such as assets:https://example.com/content.dsmpack. */
export function packAddressOf(url: string): string | undefined {
  return /^assets:((?:https?:\/\/|file:\/\/|blob:\w+:|data:[^,]*,).*)$/is.exec(url)?.[1];
}

/** For the URL of a file or a folder. The path is as it was written. */
export function diskPartsOf(url: string): { scheme: string; path: string } | undefined {
  const [, scheme, path = ""] = ON_DISK.exec(url) ?? [];
  return scheme === undefined || isInMemory(url) || packAddressOf(url) !== undefined
    ? undefined
    : { scheme: scheme.toLowerCase(), path };
}
