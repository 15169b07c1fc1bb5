// `DSM_KILLS=20` makes a long run.
import { test } from "uvu";
import { among, assets, json, mysql, postgres, sqlite } from "../support/backends.js";
import { runBank } from "./bank.js";

const kills = Number(process.env.DSM_KILLS ?? 1);

for (const backend of among([sqlite, postgres, mysql, json, assets])) {
  test(`${backend.name}: killed tellers leave each balance equal to its transfers`, async () => {
    // A folder takes one writing process.
    await runBank(backend, { tellers: [json, assets].includes(backend) ? 1 : 3, kills });
  });
}

test.run();
