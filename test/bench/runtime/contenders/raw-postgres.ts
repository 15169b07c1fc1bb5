import { CHOICES, chunksOf, rowsOf } from "../data.js";
import type { Client } from "../works.js";
import { attachPosts, AUTHOR, CHUNK, openPool, POST, selectList, VISIT } from "./shared.js";

export function open(url): Client {
  const pool = openPool(url);
  let statements = 0;
  function prepare(text) {
    const name = `statement_${++statements}`;
    return async (values, on = pool) => (await on.query({ name, text, values })).rows;
  }
  async function transaction(work) {
    const client = await pool.connect();
    try {
      await client.query("begin");
      const result = await work(client);
      await client.query("commit");
      return result;
    } finally {
      client.release();
    }
  }

  const posts = (rest) => prepare(`select ${selectList(POST)} from post ${rest}`);
  const byId = posts("where id = $1");
  const bySlug = posts("where slug = $1");
  const list = posts("where published = $1 and id > $2 order by id limit 100");
  const all = posts("order by id");
  const byAuthors = posts("where author_id = any($1) order by id");
  const authors = prepare(
    `select ${selectList(AUTHOR)} from author where id > $1 order by id limit 50`,
  );
  const counted = prepare(`select ${selectList(AUTHOR)},
    (select count(*) from post where author_id = author.id)::integer as "postCount"
    from author where id > $1 order by id limit 100`);
  const tuple = (_, row) => `(${[1, 2, 3, 4, 5, 6, 7].map((at) => `$${row * 7 + at}`)})`;
  const insertSql = (rows) => `insert into visit
    (post_id, path, referrer, seconds, scrolled, bounced, started_at)
    values ${Array.from({ length: rows }, tuple)}`;
  const load = prepare(insertSql(CHUNK));
  const insert = prepare(`${insertSql(1)} returning ${selectList(VISIT)}`);
  const update = prepare(
    `update visit set seconds = $1, bounced = $2 where id = $3 returning ${selectList(VISIT)}`,
  );
  const addPoll = prepare("insert into poll (question, open) values ($1, $2) returning *");
  const addChoices = prepare(`insert into choice (poll_id, label, votes)
    values ${rowsOf(CHOICES, (row) => `($1, $${row * 2 + 2}, $${row * 2 + 3})`)}`);
  const valuesOf = (visit) => [
    visit.postId,
    visit.path,
    visit.referrer,
    visit.seconds,
    visit.scrolled,
    visit.bounced,
    visit.startedAt,
  ];
  const insertVisit = async (visit, on?) => (await insert(valuesOf(visit), on))[0];
  const updateVisit = async (id, { seconds, bounced }, on?) =>
    (await update([seconds, bounced, id], on))[0];

  return {
    postById: async (id) => (await byId([id]))[0],
    postBySlug: async (slug) => (await bySlug([slug]))[0],
    listPosts: (after) => list([true, after]),
    allPosts: () => all([]),
    async authorsWithPosts(after) {
      const parents = await authors([after]);
      return attachPosts(parents, await byAuthors([parents.map(({ id }) => id)]));
    },
    authorsWithCount: (after) => counted([after]),
    insertVisit,
    updateVisit,
    insertAndUpdate: (visit, id, patch) =>
      transaction(async (on) => [await insertVisit(visit, on), await updateVisit(id, patch, on)]),
    insertPoll: ({ question, open }, choices) =>
      transaction(async (on) => {
        const [poll] = await addPoll([question, open], on);
        const values = [poll.id];
        for (const { label, votes } of choices) values.push(label, votes);
        await addChoices(values, on);
        return poll;
      }),
    loadVisits: (visits) =>
      transaction(async (on) => {
        for (const chunk of chunksOf(visits, CHUNK)) {
          const values = [];
          for (const visit of chunk) values.push(...valuesOf(visit));
          await load(values, on);
        }
      }),
    close: () => pool.end(),
  };
}
