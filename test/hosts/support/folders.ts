// The file backends on another host: their locks, their renames, and a writer that is killed.
import { deepStrictEqual as equal, match } from "node:assert/strict";
import { writeFiles } from "../../support/scratch.js";

/** It starts its rivals itself, so that they run on the same host. For the schema of `journey`. */
const PROGRAM = `
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "./generated/index.ts";

const [, program, role, url] = process.argv;
const open = (url) => connect(url, { migrate: true, lockTimeout: 50 });
const names = async (db) => (await db.user.findAll()).map(({ name }) => name).join();

if (role === "holder") {
  const db = await open(url);
  await db.user.insert({ name: "Kept", email: "kept@example.com" });
  const unit = await db.begin();
  await unit.user.insert({ name: "Lost", email: "lost@example.com" });
  writeFileSync("held", "");
  await sleep(300_000);
} else {
  const seen = {};
  for (const scheme of ["json", "assets"]) {
    const url = scheme + ":" + resolve("my däta", scheme);
    rmSync("held", { force: true });
    const log = openSync("holder.log", "w+");
    const flags = process.versions.deno ? ["run", "-A", "--cached-only", "--no-lock"] : [];
    const holder = spawn(process.execPath, [...flags, program, "holder", url], { stdio: [log, log, log] });
    const exited = once(holder, "exit");
    while (!existsSync("held") && holder.exitCode === null) await sleep(20);
    if (holder.exitCode !== null) throw new Error(readFileSync("holder.log", "utf8"));
    const refusal = await open(url).then(() => "opened", (error) => error.message);
    holder.kill("SIGKILL");
    await exited;

    const db = await open(url);
    const afterKill = await names(db);
    await db.user.update(2, { name: "Renamed" });
    await db.user.delete(1);
    await db.close();
    const reader = await connect(scheme + ":my däta/" + scheme, { readOnly: true });
    seen[scheme] = { refusal, rows: [afterKill, await names(reader)] };
    await reader.close();
  }
  console.log(JSON.stringify(seen));
}
`;

/** `run` is that of a `journey` which has been set up in `folder`. */
export async function checkFolders(folder, run) {
  writeFiles(folder, { "folders.ts": PROGRAM });
  const { json, assets } = JSON.parse(await run("folders.ts"));
  for (const { refusal, rows } of [json, assets]) {
    match(refusal, /Another process has .* open for writing/);
    equal(rows, ["Abe,Kept", "Renamed"]);
  }
}
