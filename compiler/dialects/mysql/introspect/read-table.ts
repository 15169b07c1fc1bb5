import { isWord, OWN_PREFIX } from "../../../../runtime/for-compiler.js";
import type {
  CatalogCheck,
  CatalogColumn,
  CatalogForeignKey,
  CatalogIndex,
  CatalogIndexPart,
  CatalogTable,
} from "../../../contracts/catalog.js";
import type { ReferentialAction } from "../../../schema/schema.js";
import { WHERE_SUFFIX } from "../indexes.js";
import { KEY_NAME } from "../layout.js";
import { quoteName } from "../sql/literals.js";
import { Phrase, type Item } from "./definitions.js";

const AFTER_DEFAULT = ["COMMENT", "CHECK", "INVISIBLE", "AUTO_INCREMENT", "WITHOUT", "WITH"];
const INDEX_KINDS = ["KEY", "UNIQUE", "FULLTEXT", "SPATIAL", "VECTOR"];

/**
 * Reads what SHOW CREATE TABLE gives. Unlike the information schema it keeps all of Unicode in
 * expressions, and tells a literal from a call in the same way on both servers.
 */
export function readTable(
  { name, comment }: Pick<CatalogTable, "name" | "comment">,
  sql: string,
  described: readonly CatalogColumn[],
): CatalogTable {
  const whole = Phrase.of(sql);
  const definitions = whole.list;
  const written = new Map(
    definitions.filter(({ items }) => items[0]?.kind === "name").map((d) => [d.names[0], d]),
  );
  const all = described.map((column) => completed(column, written.get(column.name)));
  const hidden = new Map(all.filter(isHidden).map((column) => [column.name, column.computed!]));
  const constraints = definitions.filter((definition) => definition.startsWith("CONSTRAINT"));
  const key = definitions.find((definition) => definition.startsWith("PRIMARY"));
  const engine = /\bENGINE=(\w+)/.exec(sql.slice(definitions.at(-1)?.items.at(-1)?.end))?.[1];
  return {
    name,
    ...(comment && { comment }),
    columns: all.filter((column) => !isHidden(column)),
    ...(key && { key: { name: KEY_NAME, columns: namesIn(key) } }),
    indexes: definitions.filter((d) => d.startsWith(...INDEX_KINDS)).map((d) => index(d, hidden)),
    checks: [
      ...[...written.values()].filter((d) => !isJson(d)).flatMap(check),
      ...constraints.flatMap(check),
    ],
    foreignKeys: constraints.filter((d) => d.has("FOREIGN")).map(foreignKey),
    traits: [
      ...(engine === undefined || engine === "InnoDB" ? [] : [`engine ${engine}`]),
      ...(whole.has("PARTITION") || /\/\*!\d+ PARTITION BY/.test(sql) ? ["partitioned"] : []),
      ...(whole.has("VERSIONING") ? ["system-versioned"] : []),
    ],
  };
}

function isHidden({ name, computed }: CatalogColumn): boolean {
  return name.startsWith(OWN_PREFIX) && computed !== undefined;
}

function completed(column: CatalogColumn, definition: Phrase | undefined): CatalogColumn {
  if (!definition) return column;
  const isPastDefault = (item: Item): boolean =>
    isWord(item, ...AFTER_DEFAULT) || item.text.startsWith("/*");
  const value = definition.after("DEFAULT")?.until(isPastDefault).text;
  const computed = definition.after("GENERATED", "ALWAYS", "AS")?.list[0]?.text;
  return {
    ...column,
    ...(isJson(definition) && { type: "json", collation: undefined }),
    ...(value !== undefined && value !== "NULL" && { default: value }),
    ...(computed !== undefined && { computed }),
    ...(definition.has("AUTO_INCREMENT") && { auto: "counter" }),
  };
}

/** MariaDB's JSON is text with this check. */
function isJson(definition: Phrase): boolean {
  const condition = definition.after("CHECK")?.list[0]?.text;
  const name = quoteName(definition.names[0] ?? "");
  return isWord(definition.items[1], "LONGTEXT") && condition === `json_valid(${name})`;
}

function check(definition: Phrase): CatalogCheck[] {
  const expression = definition.after("CHECK")?.list[0]?.text;
  return expression === undefined ? [] : [{ name: definition.names[0], expression }];
}

function namesIn(phrase: Phrase | undefined): string[] {
  return (phrase?.list ?? []).map(({ names }) => names[0] ?? "");
}

function index(definition: Phrase, hidden: ReadonlyMap<string, string>): CatalogIndex {
  const last = definition.list.at(-1)?.names[0] ?? "";
  const marker = last.endsWith(WHERE_SUFFIX) ? hidden.get(last) : undefined;
  const where = marker === undefined ? undefined : Phrase.of(marker).list[0]?.text;
  const parts = where === undefined ? definition.list : definition.list.slice(0, -1);
  const kind = definition.items[0]?.text.toLowerCase();
  const isPrefix = ({ names, list }: Phrase): boolean => names.length > 0 && list.length > 0;
  return {
    name: definition.names[0] ?? "",
    unique: kind === "unique",
    parts: parts.map((part) => indexPart(part, hidden)),
    ...(where !== undefined && { where }),
    ...(kind !== "unique" && kind !== "key" && { method: kind }),
    traits: [
      ...(kind !== "spatial" && parts.some(isPrefix) ? ["prefix"] : []),
      ...(definition.has("IGNORED") || /\/\*!\d+ INVISIBLE/.test(definition.text)
        ? ["ignored"]
        : []),
    ],
  };
}

function indexPart(part: Phrase, hidden: ReadonlyMap<string, string>): CatalogIndexPart {
  const [column] = part.names;
  const formula = column === undefined ? undefined : hidden.get(column);
  return {
    ...(column !== undefined && formula === undefined && { column }),
    expression: formula ?? part.until((item) => isWord(item, "DESC")).text,
    descending: part.has("DESC"),
  };
}

function foreignKey(definition: Phrase): CatalogForeignKey {
  const target = definition.after("REFERENCES");
  // InnoDB checks at once under NO ACTION too, so RESTRICT is no different.
  const action = (event: string): ReferentialAction => {
    const rest = definition.after("ON", event);
    if (rest?.startsWith("SET")) return isWord(rest.items[1], "NULL") ? "setNull" : "setDefault";
    return rest?.startsWith("CASCADE") ? "cascade" : "noAction";
  };
  return {
    name: definition.names[0],
    columns: namesIn(definition),
    table: target?.names.join(".") ?? "",
    targetColumns: namesIn(target),
    onDelete: action("DELETE"),
    onUpdate: action("UPDATE"),
    deferred: false,
  };
}
