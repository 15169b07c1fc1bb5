import { dirname } from "node:path/posix";
import type { SourceFile } from "../../../grammar/index.js";
import type { Dialects } from "../../contracts/dialect.js";
import type { PrismaProvider } from "../../contracts/prisma-provider.js";
import type { Remarks } from "../../contracts/puller.js";
import type { UrlSetting } from "../../schema/schema.js";
import type { Target } from "../../schema/types.js";
import { series } from "../../util/wording.js";
import type { Draft, DraftEnum, DraftModel } from "../draft.js";
import { namingOf } from "../names.js";
import { settle, type Written } from "../settle.js";
import { importIndexes, importKey } from "./constraints.js";
import { importField, isRelation, type Importing } from "./fields.js";
import { parsePrisma } from "./parse.js";
import { importRelations } from "./relations.js";
import {
  attributeOf,
  databaseName,
  firstArgument,
  PrismaError,
  textOf,
  type Block,
} from "./syntax.js";

export { PrismaError };

const KNOWN_ATTRIBUTES =
  /^(id|unique|index|map|default|relation|updatedAt|ignore|schema|\w+\.\w+)$/;

export interface ImportOptions extends Pick<Draft, "migrations"> {
  /** The SQL of Prisma's own migrations. */
  readonly history?: string;
}

/** A schema for the database that Prisma makes. Paths are from the folder that it will be in. */
export async function importPrisma(
  sources: readonly SourceFile[],
  dialects: Dialects,
  { history = "", migrations }: ImportOptions = {},
): Promise<Written & Remarks> {
  const all = sources.flatMap(parsePrisma);
  const source = all.find(({ keyword }) => keyword === "datasource");
  if (!source)
    throw new PrismaError(
      "There is no `datasource` block. If the schema has several files, name their folder.",
    );
  const { target, provider } = await providerOf(source, dialects);
  const setup = { usesDrivers: !source.settings.has("url") };
  const mode = textOf(
    source.settings.get("relationMode") ?? source.settings.get("referentialIntegrity"),
  );
  const remarks: Remarks = { leftOut: [], notes: provider.notes?.(setup) ?? [] };
  const blocks = declarationsOf(all);
  const importing: Importing = {
    target,
    provider,
    setup,
    blocks,
    hasForeignKeys: mode !== "prisma",
    history,
    remarks,
  };
  if (!importing.hasForeignKeys) {
    remarks.leftOut.push(
      "relationMode: the relations have no foreign keys, and nothing checks them or acts on a delete",
    );
  }

  const kept = [...blocks.values()].filter((block) => isCarriedOver(block, remarks));
  const models = kept
    .filter(({ keyword }) => keyword === "model")
    .map((block) => importModel(importing, block));
  const draft: Draft = {
    target,
    url: urlOf(source, provider, remarks),
    migrations,
    naming: namingOf(models),
    ...provider.collations,
    enums: [...blocks.values()]
      .filter(({ keyword }) => keyword === "enum")
      .map((block) => importEnum(provider, block)),
    models: [...models, ...importRelations(importing, models)],
    views: [],
    remarks,
  };
  if (models.some(({ fields }) => fields.some(({ type }) => type.kind === "list"))) {
    remarks.notes.push(
      "lists are optional, as their columns are: where Prisma reads null as [], it is null here",
    );
  }
  return { ...(await settle(draft, dialects)), ...remarks };
}

async function providerOf(
  source: Block,
  dialects: Dialects,
): Promise<{ target: Target; provider: PrismaProvider }> {
  const name = textOf(source.settings.get("provider"));
  const known: string[] = [];
  for (const { target, loadTools } of Object.values(dialects)) {
    const provider = (await loadTools?.())?.prisma;
    if (provider?.names.includes(name ?? "")) return { target, provider };
    if (provider) known.push(`"${provider.names[0]}"`);
  }
  throw new PrismaError(
    `${source.place}: the provider must be ${series(known)}${name ? `, not "${name}"` : ""}`,
  );
}

function declarationsOf(all: readonly Block[]): Map<string, Block> {
  const blocks = new Map<string, Block>();
  for (const block of all.filter(
    ({ keyword }) => keyword !== "datasource" && keyword !== "generator",
  )) {
    const earlier = blocks.get(block.name);
    if (earlier)
      throw new PrismaError(
        `${block.place}: \`${block.name}\` is also declared at ${earlier.place}`,
      );
    blocks.set(block.name, block);
  }
  return blocks;
}

function isCarriedOver(block: Block, { leftOut }: Remarks): boolean {
  const { keyword, name } = block;
  const schema = textOf(firstArgument(attributeOf(block, "schema"))) ?? "public";
  if (keyword === "view" || keyword === "type") {
    leftOut.push(`${keyword} ${name}: the Prisma schema does not say how the database defines it`);
    return false;
  }
  if (schema !== "public")
    leftOut.push(`${keyword} ${name}: it is in the database schema ${schema}`);
  for (const item of [block, ...block.fields]) {
    const unknown = item.attributes.filter((attribute) => !KNOWN_ATTRIBUTES.test(attribute.name));
    const owner = item === block ? name : `${name}.${item.name}`;
    leftOut.push(
      ...unknown.map((attribute) => `${item === block ? "@@" : "@"}${attribute.name} on ${owner}`),
    );
  }
  return schema === "public";
}

function importEnum({ enums }: PrismaProvider, block: Block): DraftEnum {
  return {
    name: block.name,
    doc: block.doc,
    ...(enums === "namedType" && { sqlName: databaseName(block) }),
    members: block.members.map((member) => ({
      name: member.name,
      doc: member.doc,
      value: databaseName(member),
    })),
  };
}

function importModel(importing: Importing, block: Block): DraftModel {
  const { name, doc } = block;
  const { remarks } = importing;
  const fields = block.fields
    .filter((field) => !isRelation(importing, field))
    .map((field) => importField(importing, block, field));
  const table = { name, table: databaseName(block), fields };
  const key = importKey(importing, block, table);
  if (!key)
    remarks.notes.push(`${name} has no @id, so it is @@keyless: change its rows through query()`);
  if (attributeOf(block, "ignore"))
    remarks.leftOut.push(`@@ignore on ${name}: it is an ordinary model`);
  const indexes = importIndexes(importing, block, table);
  return { kind: "model", doc, key, indexes, checks: [], references: [], manyToMany: [], ...table };
}

function urlOf(source: Block, provider: PrismaProvider, { leftOut }: Remarks): UrlSetting {
  const ignored = [...source.settings.keys()].filter((name) =>
    ["directUrl", "extensions"].includes(name),
  );
  leftOut.push(...ignored.map((name) => `the data source's ${name}`));
  const url = source.settings.get("url");
  if (url?.kind === "call") return { env: textOf(firstArgument(url)) ?? "DATABASE_URL" };
  const text = textOf(url);
  const fallback = text && provider.url?.(text, dirname(source.place));
  if (text && !fallback)
    leftOut.push("the data source's url, which may hold a password: set DATABASE_URL");
  return fallback ? { fallback } : { env: "DATABASE_URL" };
}
