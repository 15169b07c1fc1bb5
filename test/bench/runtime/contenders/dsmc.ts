import { connect } from "bench-dsmc-client";
import { create, gt } from "dsmc/runtime";
import type { Client } from "../works.js";
import { POOL_SIZE } from "./shared.js";

export async function open(url): Promise<Client> {
  const options = { synchronous: "normal", poolSize: POOL_SIZE, checkMigrations: false };
  const db = await connect(url, options);
  return {
    postById: (id) => db.post.findById(id),
    postBySlug: (slug) => db.queries.postBySlug({ slug }),
    listPosts: (after) =>
      db.post
        .query()
        .where({ published: true, id: gt(after) })
        .orderBy("id")
        .limit(100)
        .execute(),
    allPosts: () => db.post.findAll(),
    authorsWithPosts: (after) =>
      db.author
        .query()
        .where({ id: gt(after) })
        .orderBy("id")
        .limit(50)
        .include({ posts: true })
        .execute(),
    authorsWithCount: (after) =>
      db.author
        .query()
        .with((of) => ({ postCount: of.count("posts") }))
        .where({ id: gt(after) })
        .orderBy("id")
        .limit(100)
        .execute(),
    insertVisit: (visit) => db.visit.insert(visit),
    updateVisit: (id, patch) => db.visit.update(id, patch),
    insertAndUpdate: (visit, id, patch) =>
      db.transaction(async (tx) => [
        await tx.visit.insert(visit),
        await tx.visit.update(id, patch),
      ]),
    insertPoll: ({ question, open }, choices) =>
      db.poll.insert({ question, open, choices: create(choices) }),
    loadVisits: (visits) => db.visit.bulkInsert(visits),
    close: () => db.close(),
  };
}
