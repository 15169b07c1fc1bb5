import { deepStrictEqual as equal } from "node:assert/strict";
import { and, gt, not, oneOf, or, some } from "../../runtime/index.js";
import { among, sqlite } from "../support/backends.js";
import { conformance, person, rejects } from "../support/conformance.js";

const test = conformance();
const once = { on: among([sqlite]) };

function nested(depth, innermost, wrap) {
  let value = innermost;
  for (let level = 0; level < depth; level++) value = wrap(value);
  return value;
}

async function ownMentor(db) {
  const { id } = await db.player.insert(person("ada"));
  await db.player.update(id, { mentorId: id });
}

test(
  "a filter that nests too deeply, or holds itself, is refused",
  async ({ db }) => {
    const loop = {};
    loop.mentor = some(loop);
    for (const filter of [
      nested(1e5, { name: "a" }, not),
      nested(1e5, { name: "a" }, (inner) => or(inner, { name: "b" })),
      { score: nested(1e5, gt(1), (inner) => and(inner)) },
      nested(1e5, {}, (inner) => ({ mentor: some(inner) })),
      loop,
    ]) {
      const query = db.player.query().where(filter);
      await rejects(query.count(), { code: "validation", message: /nested more than 100/ });
    }
  },
  once,
);

test.perDialect("filters of the largest stated size run", async ({ db }) => {
  await ownMentor(db);
  const count = (filter) => db.player.query().where(filter).count();
  equal(await count(nested(98, { name: "ada" }, not)), 1);
  equal(await count(nested(10, { name: "ada" }, (inner) => ({ mentor: some(inner) }))), 1);
  equal(
    await count({ name: oneOf(["ada", ...Array.from({ length: 2e5 }, (_, at) => `${at}`)]) }),
    1,
  );
});

test(
  "an include that follows a cycle of rows ends with an error",
  async ({ db }) => {
    await ownMentor(db);
    const mentors = (query) => query.include({ mentor: mentors });
    await rejects(mentors(db.player.query()).execute(), { code: "query", message: /100/ });
  },
  once,
);

test(
  "JSON that nests too deeply, or holds itself, is refused",
  async ({ db }) => {
    const loop = [];
    loop.push(loop);
    for (const json of [nested(1e5, 1, (inner) => [inner]), loop]) {
      await rejects(db.sample.insert({ text: "", json }), { code: "validation", message: /200/ });
    }
  },
  once,
);

test.run();
