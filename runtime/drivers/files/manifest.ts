import { parseType, type ColumnTypes } from "../../definitions/column-types.js";
import { ConnectionError } from "../../errors.js";
import type { Layout } from "./names.js";
import type { JsonNode } from "./parse-json.js";
import { arrayText, objectText } from "./print-json.js";
import type { SourceFile } from "./source-file.js";

const FORMAT = 1;

/** What a folder says of itself, so that it can be read, and migrated, under any later schema. */
export interface Manifest {
  readonly types: ColumnTypes;
  /** CREATE statements. */
  readonly structure: readonly string[];
}

export const EMPTY_MANIFEST: Manifest = { types: new Map(), structure: [] };

export function manifestText({ types, structure }: Manifest, layout: Layout): string {
  const quote = (text: string): string => JSON.stringify(text);
  const tables = [...types].map(
    ([table, columns]) =>
      [table, objectText([...columns].map(([name, type]) => [name, quote(type)]))] as const,
  );
  return `${objectText([
    ["format", String(FORMAT)],
    ["layout", quote(layout)],
    ["tables", objectText(tables)],
    ["structure", arrayText(structure.map((sql) => arrayText(sql.split("\n").map(quote))))],
  ])}\n`;
}

export function readManifest(file: SourceFile, layout: Layout): Manifest {
  const damaged = ({ offset }: JsonNode): never =>
    file.fail(offset, "This is not what DataSmith wrote here. Restore the file.");
  const text = (node: JsonNode): string => (node.kind === "string" ? node.value : damaged(node));
  const items = (node: JsonNode): readonly JsonNode[] =>
    node.kind === "array" ? node.items : damaged(node);
  const mapOf = <T>(node: JsonNode, read: (value: JsonNode) => T): Map<string, T> =>
    node.kind === "object"
      ? new Map([...node.members].map(([name, { value }]) => [name, read(value)]))
      : damaged(node);

  const root = file.parse();
  const members = mapOf(root, (value) => value);
  const member = (name: string): JsonNode => members.get(name) ?? damaged(root);
  const format = member("format");
  if (format.kind !== "number") return damaged(format);
  if (Number(format.text) !== FORMAT) {
    throw new ConnectionError(
      `${file.place(format.offset)}: The folder has format ${format.text}, and this version of ` +
        `dsmc reads format ${FORMAT}. Upgrade dsmc.`,
    );
  }
  const written = member("layout");
  if (text(written) !== layout) {
    throw new ConnectionError(
      `${file.place(written.offset)}: The folder was written as ${text(written)}:, and the URL ` +
        `says ${layout}:. To convert it, use \`dsmc data copy\`.`,
    );
  }
  return {
    types: mapOf(member("tables"), (columns) =>
      mapOf(columns, (type) => (parseType(text(type)) ? text(type) : damaged(type))),
    ),
    structure: items(member("structure")).map((lines) => {
      const sql = items(lines).map(text).join("\n");
      // A folder from elsewhere must not get to run ATTACH or VACUUM INTO.
      return sql.startsWith("CREATE ") ? sql : damaged(lines);
    }),
  };
}
