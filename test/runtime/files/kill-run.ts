// The long run of the kill test: `npx tsx test/runtime/files/kill-run.ts [kills]`.
import { assets, json } from "../../support/backends.js";
import { killWriters } from "./kills.js";

const kills = Number(process.argv[2] ?? 200);
for (const backend of [json, assets]) {
  const { commits, unfinished } = await killWriters(backend, kills);
  console.log(
    `${backend.name}: ${kills} kills, ${unfinished} in mid-commit; ${commits} commits kept`,
  );
}
