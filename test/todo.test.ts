import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { backends } from "./support/backends.js";
import { dsmcOk, until } from "./support/command.js";
import { collect, encryption, rejects } from "./support/conformance.js";
import { record } from "./support/live.js";
import { repositoryRoot, scratchFolder } from "./support/scratch.js";
import { typecheck } from "./support/typecheck.js";

const ADAPTERS = `
import { useSyncExternalStore } from "react";
import { from, type Observable } from "rxjs";
import type { Database, Preferences, Task } from "./generated/index.js";

export function check(db: Database): unknown[] {
  const titles = db.task.query().select("title").observe({ debounce: 5 });
  const stream: Observable<Pick<Task, "title">[]> = from(titles);
  const single = db.preferences.observe();
  const shown: Preferences | undefined = useSyncExternalStore(single.subscribe, single.getSnapshot);
  // @ts-expect-error The field was not selected.
  titles.subscribe(([first]) => first?.done);
  return [stream, shown];
}`;

const folder = scratchFolder();
let Todo;

test.before(async () => {
  // Each seeder of the application is for development.
  delete process.env.NODE_ENV;
  cpSync(join(repositoryRoot, "fixtures/todo"), folder, { recursive: true });
  await dsmcOk(folder, "migrate", "new", "start");
  ({ Todo } = await import(pathToFileURL(join(folder, "todo.ts")).href));
});

test("passes the type checker, as does its use with RxJS and React", async () => {
  writeFileSync(join(folder, "adapters.ts"), ADAPTERS);
  equal(await typecheck(folder), "");
});

for (const backend of backends) {
  test(`${backend.name}: a day's work`, async () => {
    await using todo = await Todo.open(await backend.createUrl(), encryption);
    const [board, badge] = [todo.board(), todo.badge()];
    const seen = [board, badge].map(record);
    async function shows(open, lines) {
      await until(() => !board.stale && !badge.stale, "the screen");
      equal([badge.value, board.value.map((list) => list.lines.length)], [open, lines]);
    }
    await shows(3, [1, 2]);
    equal(board.value[0], { name: "Inbox", lines: ["[ ] Look around (0:05)"] });

    const task = await todo.add("ann", {
      listId: 1,
      title: "Call",
      priority: "high",
      dueAt: new Date(0),
    });
    await shows(4, [2, 2]);
    const finished = await todo.finish("bob", task);
    equal([finished.createdBy, finished.updatedBy], ["ann", "bob"]);
    await rejects(todo.finish("ann", task), { code: "conflict" });
    await shows(3, [2, 2]);
    await todo.showDone(false);
    await shows(3, [1, 2]);

    await todo.discardList(2);
    await shows(1, [1]);
    await todo.restoreList(2);
    await shows(3, [1, 2]);

    const titles = Array.from({ length: 30 }, (_, at) => `Step ${at}`);
    await rejects(todo.importList("Move", [...titles, "x".repeat(201)]), { code: "validation" });
    const listId = await todo.importList("Move", titles);
    await shows(33, [1, 2, 30]);
    equal(
      await collect(todo.exportList(listId)),
      titles.map((title) => `[ ] ${title}`),
    );
    const page = await todo.page(null);
    equal([page.items[0].title, (await todo.page(page.next)).items.length], ["Call", 14]);
    equal(
      seen.flatMap(({ errors }) => errors),
      [],
    );
  });

  test(`${backend.name}: a second start seeds nothing, and takes a new key`, async () => {
    const url = await backend.createUrl();
    {
      await using todo = await Todo.open(url, encryption);
      await todo.add("ann", { listId: 1, title: "Door", privateNote: "4711" });
    }
    const keys = { ...encryption.keys, k2: Buffer.alloc(32, 2) };
    await using todo = await Todo.open(url, { keys, current: "k2" });
    equal([await todo.badge().refresh(), await todo.rotateKeys()], [4, 1]);
    const [stored] = await backend.sql(url, "select private_note from task where title = 'Door'");
    ok(stored.private_note.startsWith("dsm1:k2:"));
    equal((await todo.page(null)).items.at(-1).privateNote, "4711");
  });
}

test.run();
