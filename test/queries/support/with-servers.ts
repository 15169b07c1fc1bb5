import { hasMariadb, startMariadb } from "../../support/mariadb-server.js";
import { startPostgres } from "../../support/postgres-server.js";

/** Runs a script with the servers that no variable names, and exits with 1 if it says that it failed. */
export async function withServers(run) {
  const servers = [];
  for (const [variable, start] of [
    ["DSM_TEST_POSTGRES", startPostgres],
    ["DSM_TEST_MYSQL", hasMariadb && startMariadb],
  ]) {
    if (process.env[variable] || !start) continue;
    servers.push(await start());
    process.env[variable] = servers.at(-1).url;
  }
  const failed = await run().finally(() => Promise.all(servers.map((server) => server.stop())));
  process.exit(failed ? 1 : 0);
}
