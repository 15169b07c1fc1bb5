import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findProgram } from "../../support/find-program.js";
import { freePort, serverFolder } from "../../support/postgres-server.js";

export const pgbouncerPath = findProgram("pgbouncer");

/** In transaction mode, moving each client on to another server connection whenever it can. */
export async function startPgBouncer(serverUrl, moreSettings = []) {
  const { hostname, port: serverPort, username, password } = new URL(serverUrl);
  const folder = serverFolder("pgbouncer");
  const port = await freePort();
  writeFileSync(join(folder, "users"), `"${username}" "${password}"\n`);
  const settings = [
    "[databases]",
    `* = host=${hostname} port=${serverPort}`,
    "[pgbouncer]",
    "listen_addr = 127.0.0.1",
    `listen_port = ${port}`,
    "unix_socket_dir =",
    "auth_type = plain",
    `auth_file = ${join(folder, "users")}`,
    "pool_mode = transaction",
    "default_pool_size = 4",
    "server_round_robin = 1",
    ...moreSettings,
  ];
  writeFileSync(join(folder, "settings.ini"), settings.join("\n"));
  const user = process.getuid?.() === 0 ? ["-u", "postgres"] : [];
  const child = spawn(pgbouncerPath, [...user, join(folder, "settings.ini")]);
  const kill = () => child.kill("SIGKILL");
  process.on("exit", kill);
  const exited = once(child, "exit");
  await new Promise((resolve, reject) => {
    let output = "";
    child.stderr.on("data", (chunk) => (output += chunk).includes("process up") && resolve());
    void exited.then(() => reject(new Error(`PgBouncer did not start:\n${output}`)));
  });
  return {
    /** The URL of the same database through the pooler. */
    before: (url) => Object.assign(new URL(url), { port }).href,
    async stop() {
      kill();
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
