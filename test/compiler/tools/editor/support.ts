import { dsmcOk } from "../../../support/command-in-process.js";
import { startDsmc, until } from "../../../support/command.js";
import { buildProject, fixtureFiles } from "../../../support/project.js";

const KEY = Buffer.alloc(32, 7).toString("base64");
export const encryption = { keys: { k1: KEY }, current: "k1" };

/** Every type and lifecycle rule, and then what only forms and the editor have a use for. */
export const everything = {
  ...fixtureFiles("conformance"),
  "editor.dsm": `
    /// Written by the design team.
    model Memo {
      id: int @id @auto
      /// Keep it short.
      subject: string(60) @label("Heading")
      body: string? @multiline
      code: string = "fixed" @readonly
      internal: int = 0 @hidden
      @@title(subject)
      @@search([subject, body])
    }
    view MemoLength { select subject, length(subject) as letters from Memo }
    query memosLike(part: string, most: int = 10) {
      select id, subject from Memo where contains(subject, :part) order by id limit :most
    }
    query renameMemo(id: int, subject: string) { update Memo set subject = :subject where id = :id }
  `,
};

/** A project with its migration applied to a new database, and a `db` of the test's own on it. */
export async function migratedProject(files, backend) {
  const { folder, generated } = await buildProject(files);
  const url = await backend.createUrl();
  await dsmcOk(folder, "migrate", "new", "start");
  await dsmcOk(folder, "migrate", "up", "--url", url);
  const db = await generated.connect(url, {
    checkMigrations: false,
    externalChanges: true,
    encryption,
  });
  return { folder, url, db, generated, sql: (text) => backend.sql(url, text) };
}

/** Runs `dsmc editor`. `post` gives an action's reply with its status, and `call` one that succeeded. */
export async function startEditor({ folder, url }, ...args) {
  const env = { DSM_ENCRYPTION_KEYS: `k1:${KEY}` };
  const { child, output, done } = await startDsmc(["editor", "--no-open", "--url", url, ...args], {
    cwd: folder,
    env,
  });
  process.on("exit", () => child.kill());
  await until(
    () => output.stdout.includes("\n") || child.exitCode !== null,
    "the editor's address",
  );
  if (child.exitCode !== null) throw new Error(output.stderr);
  const address = new URL(output.stdout.trim());
  const addressOf = (path, parameters) =>
    `${address.origin}${path}${address.search}&${new URLSearchParams(parameters)}`;

  async function post(action, request = {}) {
    const headers = { "content-type": "application/json" };
    const body = JSON.stringify(request);
    const response = await fetch(addressOf(`/api/${action}`), { method: "POST", headers, body });
    return { status: response.status, reply: await response.json() };
  }

  async function call(action, request) {
    const { status, reply } = await post(action, request);
    if (status !== 200) throw new Error(`${action}: ${JSON.stringify(reply)}\n${output.stderr}`);
    return reply;
  }

  const stop = () => (child.kill(), done);
  return { address, addressOf, output, pid: child.pid, post, call, stop };
}
