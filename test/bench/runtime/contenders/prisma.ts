import { PrismaBetterSqlite3 } from "@prisma/adapter-better-sqlite3";
import { PrismaPg } from "@prisma/adapter-pg";
import { PrismaClient } from "bench-prisma-client";
import { chunksOf } from "../data.js";
import type { Client } from "../works.js";
import { CHUNK, openPool, pathOf, SQLITE_PRAGMAS } from "./shared.js";

async function connect(url) {
  if (url.startsWith("sqlite:")) {
    const adapter = new PrismaBetterSqlite3({ url: `file:${pathOf(url)}` });
    const db = new PrismaClient({ adapter });
    for (const pragma of SQLITE_PRAGMAS) await db.$queryRawUnsafe(`pragma ${pragma}`);
    return db;
  }
  // Only a statement with a name stays prepared.
  const names = new Map();
  const statementNameGenerator = ({ sql }) =>
    names.get(sql) ?? names.set(sql, `statement_${names.size}`).get(sql);
  const options = { statementNameGenerator, disposeExternalPool: true };
  return new PrismaClient({ adapter: new PrismaPg(openPool(url), options) });
}

export async function open(url): Promise<Client> {
  const db = await connect(url);
  const orderBy = { id: "asc" };
  const insertVisit = (data) => db.visit.create({ data });
  const updateVisit = (id, data) => db.visit.update({ where: { id }, data });
  return {
    postById: (id) => db.post.findUnique({ where: { id } }),
    postBySlug: (slug) => db.post.findUnique({ where: { slug } }),
    listPosts: (after) =>
      db.post.findMany({ where: { published: true, id: { gt: after } }, orderBy, take: 100 }),
    allPosts: () => db.post.findMany({ orderBy }),
    authorsWithPosts: (after) =>
      db.author.findMany({
        where: { id: { gt: after } },
        orderBy,
        take: 50,
        include: { posts: { orderBy } },
      }),
    async authorsWithCount(after) {
      const include = { _count: { select: { posts: true } } };
      const rows = await db.author.findMany({
        where: { id: { gt: after } },
        orderBy,
        take: 100,
        include,
      });
      return rows.map(({ _count, ...author }) => ({ ...author, postCount: _count.posts }));
    },
    insertVisit,
    updateVisit,
    insertAndUpdate: (visit, id, patch) =>
      db.$transaction([insertVisit(visit), updateVisit(id, patch)]),
    insertPoll: (poll, data) =>
      db.poll.create({ data: { ...poll, choices: { createMany: { data } } } }),
    loadVisits: (visits) =>
      db.$transaction(
        async (tx) => {
          for (const data of chunksOf(visits, CHUNK)) await tx.visit.createMany({ data });
        },
        { timeout: 600_000 },
      ),
    close: () => db.$disconnect(),
  };
}
