import { chunksOf } from "../data.js";
import type { Client } from "../works.js";
import { setUp } from "./drizzle-setup.js";
import { CHUNK } from "./shared.js";

export const open = (url): Client => plainClient(setUp(url));

export function plainClient({ db, isSqlite, queries, close }): Client {
  const first = isSqlite ? (query) => query.get() : async (query) => (await query)[0];
  // With get(), SQLite would skip its checkpoints.
  const written = isSqlite ? (query) => query.all()[0] : first;
  // On better-sqlite3, a transaction's callback must not be async.
  const transactions = isSqlite
    ? {
        insertAndUpdate: (visit, id, patch) =>
          db.transaction((tx) => [
            queries.insert(visit, tx).get(),
            queries.update(id, patch, tx).get(),
          ]),
        insertPoll: (given, choices) =>
          db.transaction((tx) => {
            const poll = queries.addPoll(given, tx).get();
            queries.addChoices(poll.id, choices, tx).run();
            return poll;
          }),
        loadVisits: (visits) =>
          db.transaction((tx) => {
            for (const chunk of chunksOf(visits, CHUNK)) queries.load(chunk, tx).run();
          }),
      }
    : {
        insertAndUpdate: (visit, id, patch) =>
          db.transaction(async (tx) => [
            await first(queries.insert(visit, tx)),
            await first(queries.update(id, patch, tx)),
          ]),
        insertPoll: (given, choices) =>
          db.transaction(async (tx) => {
            const poll = await first(queries.addPoll(given, tx));
            await queries.addChoices(poll.id, choices, tx);
            return poll;
          }),
        loadVisits: (visits) =>
          db.transaction(async (tx) => {
            for (const chunk of chunksOf(visits, CHUNK)) await queries.load(chunk, tx);
          }),
      };
  return {
    postById: (id) => first(queries.byId(id)),
    postBySlug: (slug) => first(queries.bySlug(slug)),
    listPosts: queries.list,
    allPosts: queries.all,
    authorsWithPosts: queries.authors,
    authorsWithCount: queries.counted,
    insertVisit: (visit) => written(queries.insert(visit)),
    updateVisit: (id, patch) => written(queries.update(id, patch)),
    ...transactions,
    close,
  };
}
