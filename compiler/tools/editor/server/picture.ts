import type { ServerResponse } from "node:http";
import { pictureFormat } from "../../../../runtime/for-compiler.js";
import { plainValues } from "../../transfer/table.js";
import { columnNamed, findRow } from "../actions/selection.js";
import type { Key } from "../protocol.js";
import { Refused } from "../refused.js";
import type { Workspace } from "../workspace.js";
import { parseObject } from "./body.js";

/** What a cell's thumbnail shows. */
export async function sendPicture(
  { dataset }: Workspace,
  url: URL,
  response: ServerResponse,
): Promise<void> {
  const cell = parseObject(url.searchParams.get("cell"));
  const table = dataset.table(cell.table as string);
  const column = columnNamed(table, cell.field as string);
  const isShown = column.field.type === "bytes" && !column.field.secret;
  const [hex] = isShown ? plainValues(await findRow(table, cell.key as Key), [column]) : [];
  const format = typeof hex === "string" && pictureFormat(hex);
  if (!format) throw new Refused(404, "This cell has no picture to show.");
  response.writeHead(200, { "content-type": `image/${format}` }).end(Buffer.from(hex, "hex"));
}
