// The same tables in each tool's language, for SQLite.
import { listOf, lowerFirst, type Field, type Model } from "./models.js";

const snakeCase = (name: string): string =>
  lowerFirst(name).replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

const lines = (...parts: (string | false | undefined)[]): string =>
  parts.filter(Boolean).join("\n");

const DEFAULTS = {
  int: "0",
  float: "1.5",
  bool: "false",
  string: '"none"',
  datetime: "now()",
  enum: "open",
};

export function dsmSchema(models: readonly Model[]): string {
  const field = (model: Model, { name, type, optional, hasDefault, unique, doc }: Field): string =>
    lines(
      doc && `  /// ${doc}`,
      `  ${name}: ${type === "enum" ? `${model.name}State` : type}${optional ? "?" : ""}` +
        `${hasDefault ? ` = ${DEFAULTS[type]}` : ""}${unique ? " @unique" : ""}`,
    );
  const declarations = models.map((model) =>
    lines(
      model.states && `enum ${model.name}State { ${model.states.join(", ")} }\n`,
      model.doc && `/// ${model.doc}`,
      `model ${model.name} {\n  id: int @id @auto\n  name: string\n  rank: int = 0`,
      ...model.fields.map((each) => field(model, each)),
      model.parent && `  parentId: int? @references(${model.parent})`,
      ...model.children.map((child) => `  ${listOf(child)}: ${child}[]`),
      "  @@index([rank, name])\n}\n",
    ),
  );
  return lines("database Bench {\n  targets: [sqlite]\n}\n", ...declarations);
}

const PRISMA_TYPES = {
  int: "Int",
  float: "Float",
  bool: "Boolean",
  string: "String",
  datetime: "DateTime",
  json: "Json",
};

export function prismaSchema(models: readonly Model[]): string {
  const field = (model: Model, { name, type, optional, hasDefault, unique, doc }: Field): string =>
    lines(
      doc && `  /// ${doc}`,
      `  ${name} ${PRISMA_TYPES[type] ?? `${model.name}State`}${optional ? "?" : ""}` +
        `${hasDefault ? ` @default(${DEFAULTS[type]})` : ""}${unique ? " @unique" : ""}` +
        ` @map("${snakeCase(name)}")`,
    );
  const declarations = models.map((model) =>
    lines(
      model.states && `enum ${model.name}State {\n  ${model.states.join("\n  ")}\n}\n`,
      model.doc && `/// ${model.doc}`,
      `model ${model.name} {\n  id Int @id @default(autoincrement())`,
      "  name String\n  rank Int @default(0)",
      ...model.fields.map((each) => field(model, each)),
      model.parent && '  parentId Int? @map("parent_id")',
      model.parent && `  parent ${model.parent}? @relation(fields: [parentId], references: [id])`,
      ...model.children.map((child) => `  ${listOf(child)} ${child}[]`),
      `  @@index([rank, name])\n  @@map("${snakeCase(model.name)}")\n}\n`,
    ),
  );
  return lines(
    'generator client {\n  provider = "prisma-client"\n  output = "./generated"\n}\n',
    'datasource db {\n  provider = "sqlite"\n}\n',
    ...declarations,
  );
}

export function drizzleSchema(models: readonly Model[]): string {
  const declarations = models.map((model) => {
    const table = lowerFirst(model.name);
    const parent = model.parent && lowerFirst(model.parent);
    return lines(
      model.doc && `/** ${model.doc} */`,
      `export const ${table} = sqliteTable("${snakeCase(table)}", {`,
      '  id: integer("id").primaryKey({ autoIncrement: true }),',
      '  name: text("name").notNull(),\n  rank: integer("rank").notNull().default(0),',
      ...model.fields.map((each) => drizzleColumn(model, each)),
      parent && `  parentId: integer("parent_id").references(() => ${parent}.id),`,
      `}, (table) => [index("${snakeCase(table)}_rank_name_idx").on(table.rank, table.name)]);\n`,
      `export const ${table}Relations = relations(${table}, ({ one, many }) => ({`,
      parent &&
        `  parent: one(${parent}, { fields: [${table}.parentId], references: [${parent}.id] }),`,
      ...model.children.map((child) => `  ${listOf(child)}: many(${lowerFirst(child)}),`),
      "}));\n",
    );
  });
  return lines(
    'import { relations, sql } from "drizzle-orm";',
    'import { index, integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";\n',
    ...declarations,
  );
}

function drizzleColumn(
  model: Model,
  { name, type, optional, hasDefault, unique, doc }: Field,
): string {
  const column = `"${snakeCase(name)}"`;
  const builder = {
    int: `integer(${column})`,
    float: `real(${column})`,
    bool: `integer(${column}, { mode: "boolean" })`,
    string: `text(${column})`,
    datetime: `text(${column})`,
    json: `text(${column}, { mode: "json" })`,
    enum: `text(${column}, { enum: ${JSON.stringify(model.states)} })`,
  }[type];
  const value = { ...DEFAULTS, datetime: "sql`current_timestamp`", enum: '"open"' }[type];
  return lines(
    doc && `  /** ${doc} */`,
    `  ${name}: ${builder}${optional ? "" : ".notNull()"}` +
      `${hasDefault ? `.default(${value})` : ""}${unique ? ".unique()" : ""},`,
  );
}
