import { Kysely, PostgresDialect, SqliteDialect } from "kysely";
import { chunksOf } from "../data.js";
import type { Client } from "../works.js";
import * as shared from "./shared.js";

const same = (value) => value;

const sqlite = {
  dialect: (url) => new SqliteDialect({ database: shared.openSqlite(url) }),
  decode: shared.fromSqlite,
  bool: Number,
  date: (date) => date.toISOString(),
};
const postgres = {
  dialect: (url) => new PostgresDialect({ pool: shared.openPool(url) }),
  decode: { author: same, post: same, visit: same, poll: same },
  bool: same,
  date: same,
};

// Aliases cost less than the CamelCasePlugin, which copies every row.
const [AUTHOR, POST, VISIT] = [shared.AUTHOR, shared.POST, shared.VISIT].map((fields) =>
  fields.map((field) => (/[A-Z]/.test(field) ? `${shared.columnOf(field)} as ${field}` : field)),
);

export function open(url): Client {
  const { dialect, decode, bool, date } = url.startsWith("sqlite:") ? sqlite : postgres;
  const db = new Kysely({ dialect: dialect(url) });
  const posts = db.selectFrom("post").select(POST);
  const one = async (query) => decode.post(await query.executeTakeFirst());
  const many = async (query) => (await query.orderBy("id").execute()).map(decode.post);
  const encode = (visit) => ({
    post_id: visit.postId,
    path: visit.path,
    referrer: visit.referrer,
    seconds: visit.seconds,
    scrolled: visit.scrolled,
    bounced: bool(visit.bounced),
    started_at: date(visit.startedAt),
  });
  const stored = async (query) => decode.visit(await query.returning(VISIT).executeTakeFirst());
  const insertVisit = (visit, on = db) => stored(on.insertInto("visit").values(encode(visit)));
  const updateVisit = (id, { seconds, bounced }, on = db) =>
    stored(
      on
        .updateTable("visit")
        .set({ seconds, bounced: bool(bounced) })
        .where("id", "=", id),
    );

  return {
    postById: (id) => one(posts.where("id", "=", id)),
    postBySlug: (slug) => one(posts.where("slug", "=", slug)),
    listPosts: (after) =>
      many(posts.where("published", "=", bool(true)).where("id", ">", after).limit(100)),
    allPosts: () => many(posts),
    async authorsWithPosts(after) {
      const query = db.selectFrom("author").select(AUTHOR).where("id", ">", after);
      const authors = (await query.orderBy("id").limit(50).execute()).map(decode.author);
      const ids = authors.map(({ id }) => id);
      return shared.attachPosts(authors, await many(posts.where("author_id", "in", ids)));
    },
    async authorsWithCount(after) {
      const postCount = (eb) =>
        eb
          .selectFrom("post")
          .whereRef("post.author_id", "=", "author.id")
          .select(eb.cast(eb.fn.countAll(), "integer").as("n"))
          .as("postCount");
      const query = db.selectFrom("author").select(AUTHOR).select(postCount);
      return (await query.where("id", ">", after).orderBy("id").limit(100).execute()).map(
        decode.author,
      );
    },
    insertVisit,
    updateVisit,
    insertAndUpdate: (visit, id, patch) =>
      db
        .transaction()
        .execute(async (tx) => [await insertVisit(visit, tx), await updateVisit(id, patch, tx)]),
    insertPoll: ({ question, open }, choices) =>
      db.transaction().execute(async (tx) => {
        const adding = tx.insertInto("poll").values({ question, open: bool(open) });
        const poll = decode.poll(await adding.returningAll().executeTakeFirst());
        const rows = choices.map(({ label, votes }) => ({ poll_id: poll.id, label, votes }));
        await tx.insertInto("choice").values(rows).execute();
        return poll;
      }),
    loadVisits: (visits) =>
      db.transaction().execute(async (tx) => {
        for (const chunk of chunksOf(visits, shared.CHUNK)) {
          await tx.insertInto("visit").values(chunk.map(encode)).execute();
        }
      }),
    close: () => db.destroy(),
  };
}
