import { readFile } from "node:fs/promises";
import { join } from "node:path";

export interface Asset {
  readonly type: string;
  readonly content: string | Buffer;
}

const FILES = {
  "app.js": "text/javascript; charset=utf-8",
  "app.css": "text/css; charset=utf-8",
  "icon.svg": "image/svg+xml",
};

/** All that is ever served, by path. They are read once, so no request names a file. */
export async function loadAssets(folder: string, token: string): Promise<Map<string, Asset>> {
  const assets = new Map<string, Asset>();
  for (const [name, type] of Object.entries(FILES)) {
    assets.set(`/${name}`, { type, content: await readFile(join(folder, name)) });
  }
  return assets.set("/", { type: "text/html; charset=utf-8", content: page(token) });
}

function page(token: string): string {
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>DataSmith</title>
    <link rel="icon" href="/icon.svg?token=${token}" />
    <link rel="stylesheet" href="/app.css?token=${token}" />
    <script type="module" src="/app.js?token=${token}"></script>
  </head>
  <body>
    <noscript>The data editor needs JavaScript.</noscript>
  </body>
</html>
`;
}
