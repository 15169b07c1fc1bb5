import { deepStrictEqual as equal } from "node:assert/strict";
import { parseHTML } from "linkedom";
import { act, createElement, StrictMode, useSyncExternalStore } from "react";
import { test } from "uvu";
import { buildProject } from "../../support/project.js";

const { window, document } = parseHTML("<html><body><main></main></body></html>");
Object.assign(globalThis, { window, document, IS_REACT_ACT_ENVIRONMENT: true });
globalThis.navigator ??= window.navigator;
globalThis.location = new URL("about:blank");

test("useSyncExternalStore renders each value, and unmounting stops the runs", async () => {
  // It looks for a DOM as it loads.
  const { createRoot } = await import("react-dom/client");
  const { generated } = await buildProject("model Tag { name: string @id }");
  await using db = await generated.connect("memory:");
  let runs = 0;
  const tags = db.observe(() => (runs++, db.tag.findAll()));
  function Tags() {
    const rows = useSyncExternalStore(tags.subscribe, tags.getSnapshot);
    return createElement("p", null, rows ? `tags: ${rows.map(({ name }) => name)}` : "loading");
  }

  const main = document.querySelector("main");
  const root = createRoot(main);
  const shown = [];
  const add = (name) => db.tag.insert({ name }).then(() => db.flush());
  act(() => root.render(createElement(StrictMode, null, createElement(Tags))));
  shown.push(main.textContent);
  for (const step of [() => db.flush(), () => add("a"), () => add("b")]) {
    await act(step);
    shown.push(main.textContent);
  }
  equal(shown, ["loading", "tags: ", "tags: a", "tags: a,b"]);

  act(() => root.unmount());
  const before = runs;
  await add("c");
  equal(runs, before);
});

test.run();
