// The same two programs for each tool: one to type-check, and one that reads a row and ends.
import { lowerFirst, type Model } from "./models.js";

interface Client {
  /** Opens bench.db as `db`. */
  readonly open: string;
  readonly operators: string;
  /** Each takes a model's name, as a property of `db`. */
  readonly byId: (model: string) => string;
  readonly list: (model: string) => string;
  readonly withParent: (model: string) => string;
  readonly insert: (model: string, row: string) => string;
  readonly update: (model: string) => string;
}

export const CLIENTS = {
  dsmc: {
    open: `import { connect } from "./generated/index.js";
      const db = await connect("sqlite:bench.db");`,
    operators: 'import { gte, startsWith } from "dsmc/runtime";',
    byId: (model) => `db.${model}.findById(1)`,
    list: (model) =>
      `db.${model}.query().where({ rank: gte(3), name: startsWith("a") }).orderBy("rank", "desc")
        .select("id", "name").limit(20).execute()`,
    withParent: (model) =>
      `db.${model}.query().where({ rank: 3 }).include({ parent: true }).execute()`,
    insert: (model, row) => `db.${model}.insert(${row})`,
    update: (model) => `db.${model}.update(1, { rank: 4 })`,
  },
  prisma: {
    open: `import { PrismaBetterSqlite3 } from "@prisma/adapter-better-sqlite3";
      import { PrismaClient } from "./generated/client.js";
      const db = new PrismaClient({ adapter: new PrismaBetterSqlite3({ url: "file:bench.db" }) });`,
    operators: "",
    byId: (model) => `db.${model}.findUnique({ where: { id: 1 } })`,
    list: (model) =>
      `db.${model}.findMany({ where: { rank: { gte: 3 }, name: { startsWith: "a" } },
        orderBy: { rank: "desc" }, select: { id: true, name: true }, take: 20 })`,
    withParent: (model) =>
      `db.${model}.findMany({ where: { rank: 3 }, include: { parent: true } })`,
    insert: (model, row) => `db.${model}.create({ data: ${row} })`,
    update: (model) => `db.${model}.update({ where: { id: 1 }, data: { rank: 4 } })`,
  },
  drizzle: {
    open: `import { eq } from "drizzle-orm";
      import { drizzle } from "drizzle-orm/better-sqlite3";
      import * as schema from "./schema.js";
      const db = drizzle("bench.db", { schema });`,
    operators: 'import { and, desc, gte, like } from "drizzle-orm";',
    byId: (model) => `db.select().from(schema.${model}).where(eq(schema.${model}.id, 1)).get()`,
    list: (model) =>
      `db.select({ id: schema.${model}.id, name: schema.${model}.name }).from(schema.${model})
        .where(and(gte(schema.${model}.rank, 3), like(schema.${model}.name, "a%")))
        .orderBy(desc(schema.${model}.rank)).limit(20)`,
    withParent: (model) =>
      `db.query.${model}.findMany({ where: eq(schema.${model}.rank, 3), with: { parent: true } })`,
    insert: (model, row) => `db.insert(schema.${model}).values(${row}).returning().get()`,
    update: (model) =>
      `db.update(schema.${model}).set({ rank: 4 }).where(eq(schema.${model}.id, 1)).returning().get()`,
  },
} satisfies Record<string, Client>;

export type Tool = keyof typeof CLIENTS;

/** Five kinds of query, each on a model of its own, with a use of its result. */
export function queriesProgram(tool: Tool, models: readonly Model[], count: number): string {
  const client: Client = CLIENTS[tool];
  const functions = models.slice(-count).map((each, index) => {
    const model = lowerFirst(each.name);
    const result = [
      `(await ${client.byId(model)})?.name`,
      `(await ${client.list(model)})[0]?.name`,
      `(await ${client.withParent(model)})[0]?.parent?.name`,
      `(await ${client.insert(model, rowOf(tool, each))}).name`,
      `(await ${client.update(model)})?.name`,
    ][index % 5];
    return `export async function query${index}(): Promise<string | undefined> {\n  return ${result};\n}`;
  });
  return [client.operators, client.open, ...functions].join("\n");
}

export const FIRST_NAME = "Ada";

export function firstRowProgram(tool: Tool, model: Model): string {
  const { open, byId } = CLIENTS[tool];
  return `${open}\nconsole.log((await ${byId(lowerFirst(model.name))})?.name);\nprocess.exit();`;
}

export function seedProgram(model: Model): string {
  const insert = CLIENTS.dsmc.insert(lowerFirst(model.name), rowOf("dsmc", model));
  return `import { connect } from "./generated/index.js";
    const db = await connect("sqlite:bench.db", { migrate: true });
    await ${insert};
    await db.close();`;
}

function rowOf(tool: Tool, { fields }: Model): string {
  // Drizzle has no column for a date that is stored as text.
  const datetime = tool === "drizzle" ? "new Date().toISOString()" : "new Date()";
  const values = { int: "1", float: "1.5", bool: "true", string: '"text"', datetime };
  const required = fields.filter(({ optional, hasDefault }) => !optional && !hasDefault);
  const members = required.map(({ name, type }) => `, ${name}: ${values[type]}`);
  return `{ name: "${FIRST_NAME}"${members.join("")} }`;
}
