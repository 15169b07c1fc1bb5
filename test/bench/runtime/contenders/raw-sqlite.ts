import type { Client } from "../works.js";
import { attachPosts, AUTHOR, fromSqlite, openSqlite, POST, selectList, VISIT } from "./shared.js";

export function open(url): Client {
  const db = openSqlite(url);
  const posts = (rest) => db.prepare(`select ${selectList(POST)} from post ${rest}`);
  const byId = posts("where id = ?");
  const bySlug = posts("where slug = ?");
  const list = posts("where published = ? and id > ? order by id limit 100");
  const all = posts("order by id");
  const byAuthors = posts("where author_id in (select value from json_each(?)) order by id");
  const authors = db.prepare(
    `select ${selectList(AUTHOR)} from author where id > ? order by id limit 50`,
  );
  const counted = db.prepare(`select ${selectList(AUTHOR)},
    (select count(*) from post where author_id = author.id) as "postCount"
    from author where id > ? order by id limit 100`);
  const insertSql = `insert into visit
    (post_id, path, referrer, seconds, scrolled, bounced, started_at) values (?, ?, ?, ?, ?, ?, ?)`;
  const load = db.prepare(insertSql);
  const insert = db.prepare(`${insertSql} returning ${selectList(VISIT)}`);
  const update = db.prepare(
    `update visit set seconds = ?, bounced = ? where id = ? returning ${selectList(VISIT)}`,
  );
  const addPoll = db.prepare("insert into poll (question, open) values (?, ?) returning *");
  const addChoice = db.prepare("insert into choice (poll_id, label, votes) values (?, ?, ?)");
  const valuesOf = (visit) => [
    visit.postId,
    visit.path,
    visit.referrer,
    visit.seconds,
    visit.scrolled,
    Number(visit.bounced),
    visit.startedAt.toISOString(),
  ];
  // With get(), a statement that writes would commit unseen, and might fail unseen.
  const insertVisit = (visit) => fromSqlite.visit(insert.all(...valuesOf(visit))[0]);
  const updateVisit = (id, { seconds, bounced }) =>
    fromSqlite.visit(update.all(seconds, Number(bounced), id)[0]);

  return {
    postById: (id) => fromSqlite.post(byId.get(id)),
    postBySlug: (slug) => fromSqlite.post(bySlug.get(slug)),
    listPosts: (after) => list.all(1, after).map(fromSqlite.post),
    allPosts: () => all.all().map(fromSqlite.post),
    authorsWithPosts(after) {
      const parents = authors.all(after).map(fromSqlite.author);
      const ids = JSON.stringify(parents.map(({ id }) => id));
      return attachPosts(parents, byAuthors.all(ids).map(fromSqlite.post));
    },
    authorsWithCount: (after) => counted.all(after).map(fromSqlite.author),
    insertVisit,
    updateVisit,
    insertAndUpdate: db.transaction((visit, id, patch) => [
      insertVisit(visit),
      updateVisit(id, patch),
    ]).immediate,
    insertPoll: db.transaction(({ question, open }, choices) => {
      const poll = fromSqlite.poll(addPoll.all(question, Number(open))[0]);
      for (const { label, votes } of choices) addChoice.run(poll.id, label, votes);
      return poll;
    }).immediate,
    loadVisits: db.transaction((visits) => {
      for (const visit of visits) load.run(...valuesOf(visit));
    }).immediate,
    close: () => db.close(),
  };
}
