import { join } from "node:path";
import { buildExtension } from "../../vscode-extension/build.js";
import { launchBrowser } from "../support/browser.js";
import { start, until } from "../support/command.js";
import { scratchFolder } from "../support/scratch.js";

/** What `install-code-server.sh` prints. */
export const codeServer = process.env.DSM_CODE_SERVER;

const BRIEFLY = { timeout: 5000 };

const SETTINGS = {
  "workbench.quickOpen.closeOnFocusLost": false,
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.startupEditor": "none",
  "security.workspace.trust.startupPrompt": "never",
  "workbench.reduceMotion": "on",
  "editor.cursorBlinking": "solid",
  "editor.minimap.enabled": false,
  "editor.fontFamily": "DejaVu Sans Mono",
  "files.autoSave": "off",
  "git.enabled": false,
  "extensions.autoCheckUpdates": false,
  "datasmith.nodePath": process.execPath,
};

/** Packs the extension, installs it in a fresh VS Code, and opens `folder` there, untrusted. */
export async function openWorkbench(folder, settings) {
  const home = scratchFolder({
    "data/User/settings.json": JSON.stringify({ ...SETTINGS, ...settings }),
    "config.yaml": "auth: none\n",
  });
  const vsix = join(home, "datasmith.vsix");
  await buildExtension(vsix);
  const launch = (...args) =>
    start(
      process.execPath,
      [
        ...[codeServer, "--config", join(home, "config.yaml")],
        ...["--user-data-dir", join(home, "data"), "--extensions-dir", join(home, "extensions")],
        ...args,
      ],
      { env: { EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: home, XDG_CONFIG_HOME: home } },
    );
  const installed = await launch("--install-extension", vsix).done;
  if (installed.status !== 0) throw new Error(installed.stdout + installed.stderr);

  const server = launch(
    ...["--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check"],
    "--disable-proxy",
  );
  process.on("exit", () => server.child.kill());
  const address = () => /http:\/\/127\.0\.0\.1:\d+/.exec(server.output.stdout)?.[0];
  await until(address, "VS Code to listen");

  const browser = await launchBrowser("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 } });
  context.setDefaultTimeout(60_000);
  const page = await context.newPage();
  await page.goto(`${address()}/?folder=${encodeURIComponent(folder)}`);
  await page.locator(".explorer-folders-view").waitFor();

  /** The palette lists what is enabled as it opens, and VS Code enables some commands when idle. */
  async function quickInput(text, title) {
    const row = page.locator(".quick-input-list .monaco-list-row", { hasText: title }).first();
    await until(async () => {
      try {
        await page.keyboard.press("F1");
        await page.locator(".quick-input-box input").fill(text, BRIEFLY);
        await row.waitFor(BRIEFLY);
        return true;
      } catch (error) {
        if (error.name !== "TimeoutError") throw error;
        await page.keyboard.press("Escape");
        return false;
      }
    }, `"${title}" in the palette`);
    await row.click();
  }

  return {
    page,
    command: (title) => quickInput(`>${title}`, title),
    goTo: (line, column) => quickInput(`:${line}:${column}`, "Go to line"),
    async openFile(name) {
      await page.locator(".explorer-item", { hasText: name }).dblclick();
      await page.locator(`.monaco-editor[data-uri$="${name}"] .view-line`).first().waitFor();
    },
    /** Kept in the folder that DSM_SCREENSHOTS names, if it is set. */
    async screenshot(name) {
      const { DSM_SCREENSHOTS: screenshots } = process.env;
      if (screenshots) await page.screenshot({ path: join(screenshots, `${name}.png`) });
    },
    async close() {
      await browser.close();
      server.child.kill();
      await server.done;
    },
  };
}
