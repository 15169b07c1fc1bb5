import { test } from "uvu";
import * as assert from "uvu/assert";
import { postgres, sqlite } from "../../support/backends.js";
import { generateProject } from "../../support/project.js";
import {
  assertHas,
  corpusNames,
  corpusTest,
  corpusText,
  databaseOf,
  ddlOf,
  driftOf,
  imported,
  withRepositories,
} from "./support.js";

const source = (provider, more = "") =>
  `datasource db {\n provider = "${provider}"\n url = env("DB")\n ${more}\n}\n`;
const NO_DRIFT = { differences: [], unmanaged: [] };

const BLOG = `${source("postgresql")}
/** Who writes. */
model User {
  id        String   @id @default(cuid())
  token     String   @default(uuid(7)) @db.Uuid /// Secret.
  short     String   @default(nanoid(8)) @map("short_id") @db.VarChar(8)
  sortable  String   @default(ulid())
  newer     String   @default(cuid(2))
  role      Role     @default(MEMBER)
  tags      String[] @default(["a\\"b"])
  big       BigInt   @default(9007199254740993)
  place     Unsupported("point")?
  createdAt DateTime @default(now())
  updatedAt DateTime @updatedAt
  posts     Post[]
  followers User[]   @relation("Follows")
  following User[]   @relation("Follows")

  @@index([tags(ops: ArrayOps)], type: Gin)
  @@map("users")
}

model Post {
  id       Int     @id(map: "post_key") @default(autoincrement())
  meta     Json    @default("{\\"a\\":1}")
  slug     String  @default(dbgenerated("md5('a')"))
  authorId String?
  author   User?   @relation(fields: [authorId], references: [id])

  @@unique([slug, id(sort: Desc)], name: "clientName")
}

enum Role {
  MEMBER @map("member")
  ADMIN
}

view Total {
  id Int @unique
}
`;

/** As Prisma's documented mapping and naming rules have it. */
const BLOG_SQL = `
  CREATE TYPE "Role" AS ENUM ('member', 'ADMIN');
  CREATE TABLE "users" ("id" TEXT NOT NULL, "token" UUID NOT NULL, "short_id" VARCHAR(8) NOT NULL, "sortable" TEXT NOT NULL,
    "newer" TEXT NOT NULL, "role" "Role" NOT NULL DEFAULT 'member', "tags" TEXT[] DEFAULT ARRAY['a"b']::TEXT[],
    "big" BIGINT NOT NULL DEFAULT 9007199254740993, "place" point, "createdAt" TIMESTAMP(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updatedAt" TIMESTAMP(3) NOT NULL, CONSTRAINT "users_pkey" PRIMARY KEY ("id"));
  CREATE TABLE "Post" ("id" SERIAL NOT NULL, "meta" JSONB NOT NULL DEFAULT '{"a":1}', "slug" TEXT NOT NULL DEFAULT md5('a'),
    "authorId" TEXT, CONSTRAINT "post_key" PRIMARY KEY ("id"));
  CREATE TABLE "_Follows" ("A" TEXT NOT NULL, "B" TEXT NOT NULL, CONSTRAINT "_Follows_AB_pkey" PRIMARY KEY ("A", "B"));
  CREATE INDEX "users_tags_idx" ON "users" USING GIN ("tags" array_ops);
  CREATE UNIQUE INDEX "Post_slug_id_key" ON "Post" ("slug", "id" DESC);
  CREATE INDEX "_Follows_B_index" ON "_Follows" ("B");
  ALTER TABLE "Post" ADD CONSTRAINT "Post_authorId_fkey" FOREIGN KEY ("authorId") REFERENCES "users" ("id") ON DELETE SET NULL ON UPDATE CASCADE;
  ALTER TABLE "_Follows" ADD CONSTRAINT "_Follows_A_fkey" FOREIGN KEY ("A") REFERENCES "users" ("id") ON DELETE CASCADE ON UPDATE CASCADE;
  ALTER TABLE "_Follows" ADD CONSTRAINT "_Follows_B_fkey" FOREIGN KEY ("B") REFERENCES "users" ("id") ON DELETE CASCADE ON UPDATE CASCADE;`;

test("an imported schema matches Prisma's tables, and makes what Prisma's client made", async () => {
  const result = await imported(BLOG);
  assertHas(
    result,
    'url: env("DB")',
    "/// Who writes. model User {",
    "/// Secret. token: uuid = uuid(7) @columnDefault(null)",
    'MEMBER @value("member"),',
  );
  assert.equal(
    result.leftOut.map((line) => line.replace(/:.*/, "")),
    ["view Total"],
  );
  const url = await databaseOf(postgres, BLOG_SQL);
  assert.equal(await driftOf(url, result.schema), NO_DRIFT);

  await withRepositories(result.text, url, async (db) => {
    const [ann, bob] = await db.user.insertMany([{}, {}]);
    assert.match(
      [ann.id, ann.short, ann.sortable, ann.newer].join(" "),
      /^c[\da-z]{24} [\w-]{8} [\dA-HJKMNP-TV-Z]{26} [a-z][\da-z]{23}$/,
    );
    assert.is.not(ann.id, bob.id);
    await postgres.sql(url, `update users set "updatedAt" = '2001-01-01'`);
    assert.ok((await db.user.update(ann.id, { role: "ADMIN" })).updatedAt >= ann.createdAt);
    await db.follows.insert({ aId: ann.id, bId: bob.id });
    const ids = async (row, relation) => (await db.user.load(row, relation)).map(({ id }) => id);
    assert.equal([await ids(ann, "followers"), await ids(bob, "following")], [[bob.id], [ann.id]]);
  });
});

test("a join table has a key unless Prisma's migrations made it without", async () => {
  const history = 'CREATE UNIQUE INDEX "_Follows_AB_unique" ON "_Follows"("A", "B");';
  assertHas(
    await imported(BLOG, { history }),
    "@@keyless",
    '@@unique([aId, bId], name: "_Follows_AB_unique")',
  );
});

test("a long name is cut as Prisma cuts it", async () => {
  const field = "f".repeat(60);
  const { schema } = await imported(
    `${source("sqlite")} model A {\n id Int @id\n ${field} Int @unique\n}`,
  );
  assert.is(schema.models.get("A").indexes[0].name, `A_${"f".repeat(57)}_key`);
});

test("with relationMode, relations load with no foreign key, and lost actions are listed", async () => {
  const result = await imported(`${source("sqlite", 'relationMode = "prisma"')}
    model A {\n id Int @id\n all B[]\n}
    model B {\n id Int @id\n aId Int\n a A @relation(fields: [aId], references: [id], onDelete: Cascade)\n}`);
  assert.match(result.leftOut.join(), /relationMode.*onDelete of B\.a/);
  const url = await databaseOf(sqlite, ddlOf(result.schema, "sqlite"));
  const [found] = await withRepositories(result.text, url, async (db) => {
    await db.b.insertMany([{ aId: 1 }, { aId: 7 }]);
    await db.a.insert({ id: 1 });
    return db.a.query().include({ all: true }).execute();
  });
  assert.equal(found, { id: 1, all: [{ id: 1, aId: 1 }] });
});

const MISTAKES = [
  ["model A {\n id Int @id\n}", "There is no `datasource` block"],
  [source("mongodb"), ':1: the provider must be "sqlite", "postgresql" or "mysql", not "mongodb"'],
  [
    `${source("sqlite")}model A {\n id Int @id`,
    ":7: expected a name, but found the end of the file",
  ],
  [`${source("sqlite")}model A {\n id Int @map("a)\n}`, ":7: this string is not closed"],
  [`${source("sqlite")}model A {\n id Integer @id\n}`, ":7: there is no type `Integer`"],
  [`${source("sqlite")}model A {\n id Int\n @@id([di])\n}`, ":6: `A` has no field `di`"],
  [
    `${source("sqlite")}model A {\n id Int @id\n b A?\n}`,
    ":8: neither side of the relation `b` has `fields:`",
  ],
  [
    `${source("sqlite")}model A {\n id Int @default(${"[".repeat(5000)}`,
    ":7: expected less nesting",
  ],
];

test("a mistake is reported with its place", async () => {
  for (const [text, message] of MISTAKES) {
    assert.match(
      await imported(text).then(
        () => "accepted",
        (error) => error.message,
      ),
      message,
    );
  }
});

const CORPUS = [
  ["epic-stack", sqlite, NO_DRIFT],
  // The schema declares this index, and none of the project's migrations creates it.
  [
    "umami",
    postgres,
    {
      differences: ["index session_replay_visit_id_idx of session_replay is missing"],
      unmanaged: ["extension pgcrypto"],
    },
  ],
  ["trigger-dev", postgres],
];

for (const [name, backend, driftOfHistory] of CORPUS) {
  corpusTest(`${name} is imported whole, and makes its database`, async () => {
    const folders = driftOfHistory
      ? corpusNames(`prisma/${name}/migrations`).filter((each) => !each.includes("."))
      : [];
    const scripts = folders.map((folder) =>
      corpusText(`prisma/${name}/migrations/${folder}/migration.sql`),
    );
    const text = corpusText(`prisma/${name}/schema.prisma`);
    const result = await imported(text, { history: scripts.join("\n") });
    assert.equal(
      result.leftOut.filter((line) => !/^relationMode|directUrl/.test(line)),
      [],
    );
    assert.equal(
      [...text.matchAll(/^model (\w+)/gm)].filter(([, model]) => !result.schema.models.has(model)),
      [],
    );
    assert.ok(generateProject(result.text).schema);
    assert.equal(
      await driftOf(await databaseOf(backend, ddlOf(result.schema, backend.target)), result.schema),
      NO_DRIFT,
    );
    if (!driftOfHistory) return;
    const url = await backend.createUrl();
    for (const script of scripts) await backend.sql(url, script);
    assert.equal(await driftOf(url, result.schema), driftOfHistory);
  });
}

test.run();
