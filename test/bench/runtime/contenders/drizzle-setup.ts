import { and, asc, eq, getTableColumns, gt, relations } from "drizzle-orm";
import { drizzle as overSqlite } from "drizzle-orm/better-sqlite3";
import { drizzle as overPostgres } from "drizzle-orm/node-postgres";
import * as pg from "drizzle-orm/pg-core";
import * as sqlite from "drizzle-orm/sqlite-core";
import { openPool, openSqlite } from "./shared.js";

const SQLITE = {
  table: sqlite.sqliteTable,
  key: () => sqlite.integer("id").primaryKey(),
  int: sqlite.integer,
  text: sqlite.text,
  float: sqlite.real,
  bool: (name) => sqlite.integer(name, { mode: "boolean" }),
  datetime: sqlite.customType({
    dataType: () => "text",
    toDriver: (date) => date.toISOString(),
    fromDriver: (text) => new Date(text),
  }),
  open: (url, schema) => overSqlite(openSqlite(url), { schema }),
  close: (db) => db.$client.close(),
};
const POSTGRES = {
  table: pg.pgTable,
  key: () => pg.integer("id").primaryKey().generatedByDefaultAsIdentity(),
  int: pg.integer,
  text: pg.text,
  float: pg.doublePrecision,
  bool: pg.boolean,
  datetime: (name) => pg.timestamp(name, { withTimezone: true }),
  open: (url, schema) => overPostgres(openPool(url), { schema }),
  close: (db) => db.$client.end(),
};

function schemaOf({ table, key, int, text, float, bool, datetime }) {
  const author = table("author", {
    id: key(),
    name: text("name"),
    email: text("email"),
    active: bool("active"),
    joinedAt: datetime("joined_at"),
  });
  const post = table("post", {
    id: key(),
    authorId: int("author_id"),
    slug: text("slug"),
    title: text("title"),
    views: int("views"),
    rating: float("rating"),
    published: bool("published"),
    createdAt: datetime("created_at"),
  });
  const visit = table("visit", {
    id: key(),
    postId: int("post_id"),
    path: text("path"),
    referrer: text("referrer"),
    seconds: int("seconds"),
    scrolled: float("scrolled"),
    bounced: bool("bounced"),
    startedAt: datetime("started_at"),
  });
  const poll = table("poll", { id: key(), question: text("question"), open: bool("open") });
  const choice = table("choice", {
    id: key(),
    pollId: int("poll_id"),
    label: text("label"),
    votes: int("votes"),
  });
  const ofAuthor = relations(author, ({ many }) => ({ posts: many(post) }));
  const ofPost = relations(post, ({ one }) => ({
    author: one(author, { fields: [post.authorId], references: [author.id] }),
  }));
  return { author, post, visit, poll, choice, ofAuthor, ofPost };
}

/** The queries, not yet run. Each takes values, or placeholders for them. */
export function setUp(url) {
  const isSqlite = url.startsWith("sqlite:");
  const dialect = isSqlite ? SQLITE : POSTGRES;
  const schema = schemaOf(dialect);
  const { author, post, visit, poll, choice } = schema;
  const db = dialect.open(url, schema);
  const posts = () => db.select().from(post);
  const queries = {
    byId: (id) => posts().where(eq(post.id, id)),
    bySlug: (slug) => posts().where(eq(post.slug, slug)),
    list: (after) =>
      posts()
        .where(and(eq(post.published, true), gt(post.id, after)))
        .orderBy(post.id)
        .limit(100),
    all: () => posts().orderBy(post.id),
    authors: (after) =>
      db.query.author.findMany({
        where: gt(author.id, after),
        orderBy: asc(author.id),
        limit: 50,
        with: { posts: { orderBy: asc(post.id) } },
      }),
    counted: (after) =>
      db
        .select({
          ...getTableColumns(author),
          postCount: db.$count(post, eq(post.authorId, author.id)),
        })
        .from(author)
        .where(gt(author.id, after))
        .orderBy(author.id)
        .limit(100),
    load: (rows, on = db) => on.insert(visit).values(rows),
    insert: (row, on = db) => on.insert(visit).values(row).returning(),
    addPoll: (row, on = db) => on.insert(poll).values(row).returning(),
    addChoices: (pollId, rows, on = db) =>
      on.insert(choice).values(rows.map(({ label, votes }) => ({ pollId, label, votes }))),
    update: (id, patch, on = db) => on.update(visit).set(patch).where(eq(visit.id, id)).returning(),
  };
  return { db, isSqlite, queries, close: () => dialect.close(db) };
}
