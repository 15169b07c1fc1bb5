import { sql } from "drizzle-orm";
import { chunksOf, rowsOf } from "../data.js";
import type { Client } from "../works.js";
import { setUp } from "./drizzle-setup.js";
import { plainClient } from "./drizzle.js";
import { CHUNK, VISIT } from "./shared.js";

const FIELDS = VISIT.filter((field) => field !== "id");

const slot = sql.placeholder;
const slots = (fields, suffix = "") =>
  Object.fromEntries(fields.map((field) => [field, slot(field + suffix)]));

export function open(url): Client {
  const setup = setUp(url);
  const { db, isSqlite, queries } = setup;
  const byId = queries.byId(slot("id")).prepare("by_id");
  const bySlug = queries.bySlug(slot("slug")).prepare("by_slug");
  const list = queries.list(slot("after")).prepare("list");
  const all = queries.all().prepare("all");
  const authors = queries.authors(slot("after")).prepare("authors");
  const counted = queries.counted(slot("after")).prepare("counted");
  const insert = queries.insert(slots(FIELDS)).prepare("insert");
  const update = queries.update(slot("id"), slots(["seconds", "bounced"])).prepare("update");
  const many = isSqlite
    ? (query, values?) => query.all(values)
    : (query, values?) => query.execute(values);
  const first = isSqlite
    ? (query, values) => query.get(values)
    : async (query, values) => (await query.execute(values))[0];
  // A write that get() cuts short skips SQLite's checkpoints, and leaves their cost to the others.
  const written = isSqlite ? (query, values) => query.all(values)[0] : first;
  const insertVisit = (visit) => written(insert, visit);
  const updateVisit = (id, { seconds, bounced }) => written(update, { id, seconds, bounced });

  function onSqlite() {
    const load = queries.load(slots(FIELDS)).prepare();
    const addPoll = queries.addPoll(slots(["question", "open"])).prepare();
    const addChoice = queries.addChoices(slot("pollId"), [slots(["label", "votes"])]).prepare();
    return {
      insertPoll: (given, choices) =>
        db.transaction(() => {
          const poll = written(addPoll, given);
          for (const { label, votes } of choices) addChoice.run({ pollId: poll.id, label, votes });
          return poll;
        }),
      insertAndUpdate: (visit, id, patch) =>
        db.transaction(() => [insertVisit(visit), updateVisit(id, patch)]),
      loadVisits: (visits) => db.transaction(() => visits.forEach((visit) => load.run(visit))),
    };
  }

  // A statement that was prepared on the pool cannot join a transaction, so short ones stay plain.
  function onPostgres() {
    const tuples = rowsOf(CHUNK, (row) => slots(FIELDS, `${row}`));
    const loadVisits = (visits) =>
      db.transaction(async (tx) => {
        const load = queries.load(tuples, tx).prepare("load");
        for (const chunk of chunksOf(visits, CHUNK)) {
          const values = {};
          chunk.forEach((visit, row) => {
            for (const field of FIELDS) values[tuples[row][field].name] = visit[field];
          });
          await load.execute(values);
        }
      });
    return { loadVisits };
  }

  return {
    ...plainClient(setup),
    postById: (id) => first(byId, { id }),
    postBySlug: (slug) => first(bySlug, { slug }),
    listPosts: (after) => many(list, { after }),
    allPosts: () => many(all),
    authorsWithPosts: (after) => many(authors, { after }),
    authorsWithCount: (after) => many(counted, { after }),
    insertVisit,
    updateVisit,
    ...(isSqlite ? onSqlite() : onPostgres()),
  };
}
