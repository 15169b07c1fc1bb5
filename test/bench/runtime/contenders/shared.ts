// What the contenders have in common: their connections' settings, and hand-written decoding.
import Database from "better-sqlite3";
import pg from "pg";

export const POOL_SIZE = 10;
/** How many rows one INSERT carries, where a contender has no better way to load them. */
export const CHUNK = 1000;

export const SQLITE_PRAGMAS = ["journal_mode = wal", "synchronous = normal", "foreign_keys = on"];

export const pathOf = (url) => url.slice("sqlite:".length);

export function openSqlite(url) {
  const database = new Database(pathOf(url));
  for (const pragma of SQLITE_PRAGMAS) database.pragma(pragma);
  return database;
}

export const openPool = (url) => new pg.Pool({ connectionString: url, max: POOL_SIZE });

export const AUTHOR = ["id", "name", "email", "active", "joinedAt"];
export const POST = "id authorId slug title views rating published createdAt".split(" ");
export const VISIT = "id postId path referrer seconds scrolled bounced startedAt".split(" ");

export const columnOf = (field) => field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** Naming the columns as their fields spares renaming them in JavaScript. */
export const selectList = (fields) =>
  fields.map((field) => `${columnOf(field)} as "${field}"`).join(", ");

/** SQLite has neither booleans nor dates. Rows are mended in place, which is the fastest way. */
export const fromSqlite = {
  author(row) {
    row.active = row.active === 1;
    row.joinedAt = new Date(row.joinedAt);
    return row;
  },
  post(row) {
    row.published = row.published === 1;
    row.createdAt = new Date(row.createdAt);
    return row;
  },
  poll(row) {
    row.open = row.open === 1;
    return row;
  },
  visit(row) {
    row.bounced = row.bounced === 1;
    row.startedAt = new Date(row.startedAt);
    return row;
  },
};

export function attachPosts(authors, posts) {
  const byAuthor = new Map();
  for (const author of authors) byAuthor.set(author.id, (author.posts = []));
  for (const post of posts) byAuthor.get(post.authorId).push(post);
  return authors;
}
