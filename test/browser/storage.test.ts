// `sqlite:NAME` in Chromium: tabs, deaths, full storage, and files in and out.
import { deepStrictEqual as equal, match, ok } from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import Database from "better-sqlite3";
import { chromium } from "playwright-core";
import { test as uvuTest } from "uvu";
import { chromiumPath, launchOptions } from "../support/browser.js";
import { dataFolder } from "../support/scratch.js";
import { serve } from "./serve.js";
import { buildSite, kill, openTab } from "./site.js";

const test = chromiumPath ? uvuTest : uvuTest.skip;

const SCHEMA = `
database Game {
  targets: [sqlite]
  url: "sqlite:save"
}
store notes { url: "memory:" }
model Account {
  id: int @id
  balance: int = 0
  token: string? @encrypted
  picture: bytes?
}
model Note {
  id: int @id
  @@store(notes)
}`;
const encryption = { keys: { k1: Buffer.alloc(32, 7).toString("base64") }, current: "k1" };
const OPTIONS = { migrate: true, lockTimeout: 60_000, encryption };

let project, server, context, url;
let count = 0;
const tabs = [];

uvuTest.before(async () => {
  if (!chromiumPath) return;
  project = await buildSite(SCHEMA);
  server = await serve(project.site, {
    "/strict.html": (_, response) => {
      response.setHeader("content-security-policy", "worker-src 'self'");
      return readFileSync(join(project.site, "index.html"));
    },
  });
  // With a profile, since the storage of a private window is not on a disk.
  context = await chromium.launchPersistentContext(dataFolder(), launchOptions());
});
uvuTest.before.each(() => void (url = `sqlite:save-${++count}`));
uvuTest.after.each(() => Promise.all(tabs.splice(0).map((tab) => tab.close())));
uvuTest.after(async () => {
  await context?.close();
  server?.close();
});

/** The tab has `url`, `options` and `open(more)`. */
async function blankTab(address = server.url) {
  const tab = await openTab(context, address);
  tabs.push(tab);
  await tab.evaluate(
    ([url, options]) => {
      const open = (more, other = url) => connect(other, { ...options, ...more });
      Object.assign(globalThis, { url, open });
    },
    [url, OPTIONS],
  );
  return tab;
}

async function tabWithDb(more) {
  const tab = await blankTab();
  await tab.evaluate(async (more) => void (globalThis.db = await open(more)), more);
  return tab;
}

const balances = (tab) =>
  tab.evaluate(async () => (await db.account.query().execute()).map(({ balance }) => balance));

test("tabs that start at once migrate once, lose no write, and hear of each other's", async () => {
  const [a, b] = await Promise.all([tabWithDb(), tabWithDb()]);
  await b.evaluate(() => {
    globalThis.live = db.account.query().observe();
    globalThis.live.subscribe(() => {});
  });
  await a.evaluate(() => db.account.insert({ id: 1 }));
  equal(await balances(b), [0]);
  async function count() {
    for (let round = 0; round < 25; round++) {
      await db.transaction(async (tx) => {
        const { balance } = await tx.account.findById(1);
        await tx.account.update(1, { balance: balance + 1 });
      });
    }
  }
  await Promise.all([a.evaluate(count), b.evaluate(count)]);
  equal([await balances(a), await balances(b)], [[50], [50]]);
  await a.evaluate(() => db.account.update(1, { balance: 7 }));
  await b.evaluate(() => until(() => globalThis.live.value?.[0]?.balance === 7));

  // Past the length at which the log is folded into the file, and smaller again.
  await a.evaluate(async () => {
    await db.account.insert({ id: 2, balance: 2, picture: new Uint8Array(5_000_000).fill(9) });
    await db.account.update(1, { balance: 8 });
  });
  equal(await b.evaluate(async () => (await db.account.findById(2)).picture.at(-1)), 9);
  await b.evaluate(async () => {
    await db.account.delete(2);
    await sql`vacuum`.execute(db.kysely);
    // It looks like a read.
    await sql`pragma user_version = 5`.execute(db.kysely);
  });
  equal(await balances(a), [8]);
  equal(await a.evaluate(async () => (await sql`pragma user_version`.execute(db.kysely)).rows), [
    { user_version: 5 },
  ]);
});

test("a tab that dies in a transaction frees the database, and leaves only its commits", async () => {
  const [a, b] = [await tabWithDb(), await tabWithDb()];
  await a.evaluate(async () => {
    await db.account.insert({ id: 1, balance: 1 });
    globalThis.work = await db.begin();
    await globalThis.work.account.update(1, { balance: 99 });
  });
  equal(await balances(b), [1]);
  const waiting = b.evaluate(() => db.account.insert({ id: 2, balance: 2 }));
  await kill(a);
  await waiting;
  equal(await balances(b), [1, 2]);
});

test("each commit that has returned survives a killed tab, and none is half there", async () => {
  for (let round = 0; round < Number(process.env.DSM_KILLS ?? 2); round++) {
    const tab = await tabWithDb();
    let returned = 0;
    const enough = new Promise((resolve) =>
      tab.on("console", (message) => {
        returned = Math.max(returned, Number(message.text()) || 0);
        if (returned % 11 === 10) resolve();
      }),
    );
    tab
      .evaluate(async () => {
        for (;;) {
          const balance = await db.transaction(async (tx) => {
            const balance = ((await tx.account.findById(1))?.balance ?? 0) + 1;
            const picture = new Uint8Array(200_000).fill(balance);
            for (const id of [1, 2]) await tx.account.upsert({ id, balance, picture });
            return balance;
          });
          console.log(balance);
        }
      })
      .catch(() => {});
    await enough;
    await kill(tab);
    const next = await tabWithDb();
    const [first, second] = await balances(next);
    ok(first >= returned && first === second, `${first} and ${second} after ${returned}`);
    const check = async () => (await sql`pragma integrity_check`.execute(db.kysely)).rows;
    equal(await next.evaluate(check), [{ integrity_check: "ok" }]);
    await next.close();
  }
});

test("a commit that was cut short is skipped, and a later format is refused", async () => {
  const tab = await blankTab();
  const [rows, later] = await tab.evaluate(async () => {
    async function changeLog(change) {
      const all = await (await navigator.storage.getDirectory()).getDirectoryHandle("dsmc");
      const log = await (await all.getDirectoryHandle(url.slice(7))).getFileHandle("log");
      const { size } = await log.getFile();
      const writer = await log.createWritable({ keepExistingData: true });
      await writer.write({ type: "write", ...change(size) });
      await writer.close();
    }
    async function insert(...ids) {
      const db = await open();
      for (const id of ids) await db.account.insert({ id });
      const rows = await db.account.query().execute();
      await db.close();
      return rows.map(({ id }) => id);
    }
    await insert(1, 2);
    await changeLog((size) => ({ position: size - 100, data: "torn" }));
    const rows = [await insert(3), await insert()];
    await changeLog(() => ({ position: 7, data: Uint8Array.of(2) }));
    return [rows, await failure(open())];
  });
  equal(rows, [
    [1, 3],
    [1, 3],
  ]);
  match(later.message, /is in format 2, which needs a newer dsmc/);
});

test("full storage fails the commit and nothing else", async () => {
  // Another origin, whose storage is empty. The limit must be there before the browser lends room.
  const origin = server.url.replace("127.0.0.1", "localhost");
  const tab = await blankTab(origin);
  const protocol = await context.newCDPSession(tab);
  await protocol.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 3_000_000 });
  const failures = await tab.evaluate(async () => {
    globalThis.db = await open();
    await db.account.insert({ id: 1, balance: 1 });
    const big = { id: 2, picture: new Uint8Array(9_000_000) };
    const inTransaction = async (tx) => {
      await tx.account.update(1, { balance: 99 });
      await tx.account.insert(big);
    };
    return [await failure(db.account.insert(big)), await failure(db.transaction(inTransaction))];
  });
  for (const { code, message } of failures) {
    equal(code, "database");
    match(message, /storage for this site is full, so nothing was written to save-\d/);
  }
  equal(await balances(tab), [1]);
  await tab.evaluate(async () => {
    await db.account.insert({ id: 3, balance: 3 });
    await db.close();
    globalThis.db = await open();
  });
  equal(await balances(tab), [1, 3]);
});

test("storage that is refused is an error, and never memory", async () => {
  const strict = await blankTab(`${server.url}/strict.html`);
  match((await strict.evaluate(() => failure(open()))).message, /worker-src blob:/);

  const tab = await blankTab();
  const [missing, named, remote, insecure] = await tab.evaluate(async () => {
    const first = [
      await failure(open({ migrate: false, readOnly: true })),
      await failure(open({}, "sqlite:save?mode=ro")),
      await failure(open({}, "postgres://db/game")),
    ];
    delete Navigator.prototype.locks;
    return [...first, await failure(open())];
  });
  match(missing.message, /There is no such database/);
  match(named.message, /by a plain name/);
  match(remote.message, /A browser cannot open "postgres:"/);
  equal(insecure.code, "connection");
  match(insecure.message, /https: or localhost/);
});

test("a save goes to Node and back as a SQLite file, with its encrypted values", async () => {
  const [a, b] = [await tabWithDb(), await tabWithDb()];
  const exported = await a.evaluate(async () => {
    await db.account.insert({ id: 1, balance: 1, token: "\ufeffsécret 🗝" });
    return [...(await exportDatabase(url))];
  });
  const file = join(dataFolder(), "save.db");
  writeFileSync(file, Uint8Array.from(exported));
  const generated = await import(pathToFileURL(join(project.folder, "generated/index.ts")).href);
  const onNode = await generated.connect(`sqlite:${file}`, { encryption });
  equal((await onNode.account.findById(1)).token, "\ufeffsécret 🗝");
  await onNode.account.insert({ id: 2, balance: 2, token: "from Node" });
  await onNode.close();
  const good = readFileSync(file);

  const changed = (sql) => {
    const copy = join(dataFolder(), "copy.db");
    writeFileSync(copy, good);
    new Database(copy).exec(sql).close();
    return readFileSync(copy);
  };
  const bring = (bytes) =>
    a.evaluate(
      (bytes) => failure(importDatabase(url, Uint8Array.from(bytes), (url) => open({}, url))),
      [...bytes],
    );
  const refused = [
    [Buffer.alloc(0), /not a whole SQLite database/],
    [Buffer.alloc(4096, "text"), /file is not a database/],
    [good.subarray(0, 8192), /malformed|damaged/],
    [changed("drop table dsm_migrations"), /not a save/],
    [changed("update dsm_migrations set name = '29990101000000_later'"), /29990101000000_later/],
  ];
  for (const [bytes, message] of refused) match((await bring(bytes)).message, message);
  equal(await balances(b), [1]);

  equal(await bring(changed("pragma journal_mode = delete; pragma page_size = 1024; vacuum")), {});
  equal(await balances(b), [1, 2]);
  await b.evaluate(() => db.account.update(1, { balance: 5 }));
  equal(await balances(a), [5, 2]);
  equal(await bring(good), {});
  equal(await balances(a), [1, 2]);
  equal(await b.evaluate(async () => (await db.account.findById(2)).token), "from Node");
});

test("db inside a transaction is told to use tx, and others wait their turn", async () => {
  const tab = await blankTab();
  const { misuses, ids, actor } = await tab.evaluate(async () => {
    const short = await open({ lockTimeout: 50 }, "memory:");
    const after = (misuse) => async (tx) => {
      await tx.account.insert({ id: 1 });
      await misuse(tx);
    };
    const misuses = [];
    for (const work of [
      () => short.account.insert({ id: 2 }),
      after(() => short.account.insert({ id: 2 })),
      after(() => short.note.insert({ id: 2 })),
      after(() => short.transaction((other) => other.account.count())),
      after((tx) => tx.transaction(() => tx.account.insert({ id: 2 }))),
      after((tx) =>
        tx.transaction(async (inner) => (await inner.account.count(), tx.account.count())),
      ),
    ]) {
      misuses.push(await failure(short.transaction(work)));
    }
    const left = (await short.account.count()) + (await short.note.count());

    const db = await open();
    let unrelated;
    await failure(
      db.transaction(async (tx) => {
        await tx.account.insert({ id: 1 });
        await new Promise((resolve) =>
          setTimeout(() => resolve(void (unrelated = db.account.insert({ id: 2 })))),
        );
        throw new Error("undone");
      }),
    );
    await unrelated;
    const ids = [left, (await db.account.query().execute()).map(({ id }) => id)];
    return { misuses, ids, actor: await failure((async () => db.withActor("al", () => {}))()) };
  });
  for (const { message } of misuses) match(message, /make every call on that `tx`/);
  equal(ids, [0, [2]]);
  match(actor.message, /option `actor`/);
});

test("a live query follows the tables that it reads after an await", async () => {
  const tab = await tabWithDb();
  const values = await tab.evaluate(async () => {
    const values = [];
    db.observe(async () => [await db.note.count(), await db.account.count()]).subscribe((value) =>
      values.push(value),
    );
    await db.flush();
    await db.account.insert({ id: 1 });
    await db.flush();
    return values;
  });
  equal(values, [
    [0, 0],
    [0, 1],
  ]);
});

uvuTest.run();
