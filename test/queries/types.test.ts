import { test } from "uvu";
import * as assert from "uvu/assert";
import { fixtureFiles, generateProject } from "../support/project.js";
import { typecheck } from "../support/typecheck.js";

const USAGE = `
import type { SnippetPart } from "dsmc/runtime";
import type { Address, Database, Item, Money, Player } from "./generated/index.js";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type Plain<T> = T extends Date ? T : T extends (infer E)[] ? Plain<E>[] : T extends Map<infer K, infer V> ? Map<K, Plain<V>> : { [K in keyof T]: T[K] };
const is = <Expected>() => <Actual>(_: Promise<Actual>, ..._same: Same<Plain<Actual>, Plain<Expected>> extends true ? [] : [never]) => {};

export async function use(db: Database) {
  const { queries } = db;
  is<{ name: string; guildName: string | null }[]>()(queries.topPlayers({ minScore: 1 }));
  is<Player | null>()(db.player.byEmail({ email: "" }));
  is<number>()(queries.playerCount());
  is<Money | null>()(queries.purseOf({ name: "" }));
  is<Map<string, Money>>()(queries.richerThan({ purse: { cents: 1 } }));
  is<Map<number | null, string[]>>()(queries.namesByGuild());
  is<Map<number, { score: number; name: string }>>()(queries.playersByScore());
  is<{ name: string; home: Address | null }[]>()(queries.homes());
  is<{ guild: string | null; player: string | null }[]>()(queries.pairs());
  is<{ n: number; total: string }[]>()(queries.countUp({ last: 1 }));
  is<number>()(db.guild.disband({ name: "" }));
  is<{ name: string; total: number | null; members: number }[]>()(db.guildScore.findAll());
  is<Item[]>()(db.item.search("a").execute());
  is<(Item & { $rank: number; $snippet: SnippetPart[] })[]>()(db.item.search("a", { rank: true, snippet: true }).execute());
  await queries.findPlayers();
  await queries.itemsIn({ ids: ["a"] as const, rarities: ["epic"] });
  for await (const row of queries.topPlayers.stream({ minScore: 1 }, { batchSize: 5 })) row.name.trim();
  await db.transaction((tx) => tx.queries.playerCount());

  // @ts-expect-error a required parameter
  await queries.topPlayers({});
  // @ts-expect-error no such parameter
  await queries.topPlayers({ minScore: 1, cuont: 1 });
  // @ts-expect-error no such member
  await queries.itemsIn({ ids: [], rarities: ["EPIC"] });
  // @ts-expect-error it takes nothing
  await queries.playerCount({});
  // @ts-expect-error a count has no rows
  db.guild.disband.stream({ name: "" });
  // @ts-expect-error a view only reads
  await db.guildScore.insert({});
  // @ts-expect-error no @@search
  db.guild.search("a");
  // @ts-expect-error the check itself must be able to fail
  is<{ name: string; guildName: string }[]>()(queries.topPlayers({ minScore: 1 }));
}
`;

const ODD_NAMES = `
model Map {
  id: int @id
  \`__proto__\`: string
  query \`a b\`(\`__proto__\`: string, class: int): group(\`__proto__\`) { select * from Map where \`__proto__\` = :\`__proto__\` and id = :class }
  query aB() { select '\${x} \\\\ \`' as \`*/\`, 'two\\nlines' as constructor }
}
model Queries { id: int @id }
model RowRow { id: int @id }
view \`Order by\` { select id as \`select\` from Queries }
query row() { select * from \`Order by\` }
query \`__proto__\`(): value { select 1 }
`;

test("results have exactly their inferred types, and wrong calls do not compile", async () => {
  const odd = generateProject(ODD_NAMES);
  const use = `${USAGE}\nexport { connect } from "${odd.output}/index.js";`;
  const { folder } = generateProject({ ...fixtureFiles("queries"), "use.ts": use });
  assert.is(await typecheck(folder), "");
});

test.run();
