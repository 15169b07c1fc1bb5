// The commands that run the project's code, and so need a trusted workspace.
import { env, Uri, window, workspace, type TextDocument } from "vscode";
import type { ProjectInfo } from "../../compiler/lsp/requests.js";
import { requireTrust, type Dsmc } from "./dsmc.js";
import type { Server } from "./server.js";

const STATUS_MILLISECONDS = 4000;

/** The address of each data editor that is running, by its project's file. */
const dataEditors = new Map<string, Promise<string>>();
let lastCompile: Promise<unknown> = Promise.resolve();

/** The command reads from disk, so what the user sees must be saved first. */
async function savedProject(server: Server): Promise<ProjectInfo | undefined> {
  requireTrust();
  const project = await server.chooseProject();
  const unsaved = workspace.textDocuments.filter(
    ({ languageId, isDirty, isUntitled }) => languageId === "dsm" && isDirty && !isUntitled,
  );
  for (const document of unsaved) {
    if ((await server.projectOf(document))?.file === project?.file) await document.save();
  }
  return project;
}

/** One at a time, since saving several files asks for several. */
async function runCompile(dsmc: Dsmc, project: ProjectInfo): Promise<boolean> {
  const compiled = lastCompile.then(() => dsmc.run(project, ["compile", project.file]));
  lastCompile = compiled.catch(() => undefined);
  const status = (await compiled) ? "$(check) Schema compiled" : "$(error) Schema not compiled";
  window.setStatusBarMessage(status, STATUS_MILLISECONDS);
  return compiled;
}

export async function compile(server: Server, dsmc: Dsmc): Promise<void> {
  const project = await savedProject(server);
  if (project && !(await runCompile(dsmc, project))) dsmc.output.show(true);
}

export async function compileOnSave(
  server: Server,
  dsmc: Dsmc,
  document: TextDocument,
): Promise<void> {
  const isWanted = workspace.getConfiguration("datasmith", document).get("compileOnSave");
  if (document.languageId !== "dsm" || !isWanted || !workspace.isTrusted) return;
  const project = await server.projectOf(document);
  if (project) await runCompile(dsmc, project);
}

export async function newMigration(server: Server, dsmc: Dsmc): Promise<void> {
  const project = await savedProject(server);
  if (!project) return;
  const name = await window.showInputBox({
    prompt: "The migration's name",
    placeHolder: "add_guilds",
  });
  if (!name?.trim()) return;
  const flags = ["--schema", project.file];
  if (project.losses.length > 0) {
    const options = { modal: true, detail: project.losses.join("\n") };
    const choice = await window.showWarningMessage(
      "This migration destroys data.",
      options,
      "Record It",
    );
    if (!choice) return;
    flags.push("--allow-destructive");
  }
  dsmc.output.show(true);
  await dsmc.run(project, ["migrate", "new", ...flags, "--", name.trim()]);
}

export async function openDataEditor(server: Server, dsmc: Dsmc): Promise<void> {
  const project = await savedProject(server);
  if (!project) return;
  if (!dataEditors.has(project.file)) dataEditors.set(project.file, startDataEditor(dsmc, project));
  // In a remote workspace, this also forwards the port.
  await env.openExternal(Uri.parse(await dataEditors.get(project.file)!));
}

/** Gives the address that it prints. It runs until the window closes. */
function startDataEditor(dsmc: Dsmc, project: ProjectInfo): Promise<string> {
  return new Promise((resolve, reject) => {
    const findAddress = (printed: string): void => {
      const address = /http:\/\/\S+(?=\s)/.exec(printed)?.[0];
      if (address) resolve(address);
    };
    dsmc
      .run(project, ["editor", "--no-open", "--schema", project.file], findAddress)
      .then((succeeded) => {
        if (!succeeded) dsmc.output.show(true);
        throw new Error("The data editor did not start. The output says why.");
      })
      .catch(reject)
      .finally(() => dataEditors.delete(project.file));
  });
}
