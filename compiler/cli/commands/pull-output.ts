// What `pull` and `import` share.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Written } from "../../adopt/settle.js";
import type { Remarks } from "../../contracts/puller.js";
import { formatSchema } from "../../ide/format.js";
import { SNAPSHOT_FILE } from "../../migration-planner/history/snapshot-file.js";
import { nodeHost } from "../../project/node-host.js";
import { countOf } from "../../util/wording.js";
import { Failure } from "../failure.js";
import { replaceFile } from "../replace-file.js";
import { bulleted, note, print } from "../terminal.js";

export interface AdoptOptions {
  readonly force?: boolean;
}

const FILE = "schema.dsm";

const NEXT_STEPS = `
To take over the database as it is:

  dsmc migrate new init
  dsmc migrate baseline`;

export function requireRoomForSchema({ force }: AdoptOptions): void {
  if (existsSync(FILE) && !force)
    throw new Failure(`${FILE} exists already. Add --force to overwrite it.`);
}

/** Another tool may have the usual folder already. */
export function migrationsSetting(): string | undefined {
  const entries = nodeHost.readFolder(resolve("migrations")) ?? [];
  const isOurs = entries.some(({ name }) => existsSync(resolve("migrations", name, SNAPSHOT_FILE)));
  return entries.length === 0 || isOurs ? undefined : "dsm-migrations";
}

export async function writeSchema(
  result: Written & Remarks,
  leftOutHeading: string,
): Promise<void> {
  const { schema, leftOut, notes } = result;
  const path = resolve(FILE);
  const text = await formatSchema({ path, text: result.text }, { readSettings: true });
  await replaceFile(path, text);

  const counts = [
    countOf(schema.models.size, "model"),
    countOf(schema.views.size, "view"),
    countOf(schema.enums.size, "enum"),
  ];
  print(`Wrote ${FILE}: ${counts.join(", ")}`);
  if (leftOut.length > 0) print(`\n${leftOutHeading}\n${bulleted(leftOut)}`);
  if (notes.length > 0) print(`\nWorth a look:\n${bulleted(notes)}`);
  note(NEXT_STEPS);
}
