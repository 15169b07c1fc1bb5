import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { build } from "esbuild";
import { start, until } from "../support/command.js";
import { buildProject } from "../support/project.js";

const ACCOUNTS = 10;
const OPENING = 1000;

const SCHEMA = `
  database Bank { targets: [sqlite, postgres, mysql] }
  model Account { id: int @id  balance: int @check(balance >= 0) }
  model Transfer {
    id: uuid = uuid() @id
    fromId: int @references(Account, as: from)
    toId: int @references(Account, as: to)
    amount: int
  }`;

// It reads and then writes, with no row lock, so that only isolation keeps the total.
const TELLER = `
  import { writeSync } from "node:fs";
  import { connect } from "./generated/index.js";

  const db = await connect(process.argv[2], { checkMigrations: false });
  const any = (count) => Math.floor(Math.random() * count);
  async function transfer(tx) {
    const [fromId, toId, amount] = [any(${ACCOUNTS}), any(${ACCOUNTS}), any(300)];
    for (const [id, change] of [[toId, amount], [fromId, -amount]]) {
      const { balance } = await tx.account.findById(id);
      await tx.account.update(id, { balance: balance + change });
    }
    return tx.transfer.insert({ fromId, toId, amount });
  }
  for (;;) {
    try {
      const { id } = await db.transaction(transfer, { isolation: "serializable", retries: 3 });
      writeSync(1, id + "\\n");
    } catch (error) {
      if (!["check", "serialization", "timeout"].includes(error.code)) throw error;
    }
  }`;

let built;

async function buildBank() {
  const project = await buildProject({ "schema.dsm": SCHEMA, "teller.js": TELLER });
  const outfile = join(project.folder, "teller.mjs");
  await build({
    entryPoints: [join(project.folder, "teller.js")],
    outfile,
    external: ["better-sqlite3", "pg", "mysql2"],
    bundle: true,
    format: "esm",
    platform: "node",
  });
  return { project, outfile };
}

/** Moves money from several processes, each killed `kills` times. Gives how many transfers were made. */
export async function runBank(backend, { tellers, kills }) {
  const { project, outfile } = await (built ??= buildBank());
  const { db, url } = await project.open(backend);
  const ids = Array.from({ length: ACCOUNTS }, (_, id) => id);
  await db.account.insertMany(ids.map((id) => ({ id, balance: OPENING })));
  await db.close();

  const acknowledged = [];
  async function keepKilling() {
    for (let round = 0; round < kills; round++) {
      const { child, output, done } = start(process.execPath, [outfile, url]);
      try {
        await until(() => output.stdout || child.exitCode !== null, "the first transfer");
        await sleep(Math.random() * 200);
      } finally {
        child.kill("SIGKILL");
      }
      equal((await done).stderr, "");
      acknowledged.push(...output.stdout.split("\n").slice(0, -1));
    }
  }
  await Promise.all(Array.from({ length: tellers }, keepKilling));

  await using after = await project.generated.connect(url, { checkMigrations: false });
  const [transfers, accounts] = await after.transaction(
    async (tx) => [await tx.transfer.findAll(), await tx.account.findAll()],
    { isolation: "repeatableRead" },
  );
  const expected = ids.map((id) => ({ id, balance: OPENING }));
  for (const { fromId, toId, amount } of transfers) {
    expected[fromId].balance -= amount;
    expected[toId].balance += amount;
  }
  equal(accounts, expected);
  const stored = new Set(transfers.map(({ id }) => id));
  ok(acknowledged.length > 0 && acknowledged.every((id) => stored.has(id)));
  return transfers.length;
}
