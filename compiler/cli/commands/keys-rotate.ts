import type { RotationOptions } from "../../../runtime/for-commands.js";
import { countOf } from "../../util/wording.js";
import type { DatabaseOptions } from "../database.js";
import { Failure } from "../failure.js";
import { interruptible } from "../interrupt.js";
import { requireProject } from "../load-project.js";
import { withProjectDatabase } from "../open-project.js";
import { note, print, printJson } from "../terminal.js";

const PROGRESS_INTERVAL = 2000;

export async function run(
  options: DatabaseOptions & { readonly batchSize?: number; readonly json?: boolean },
): Promise<void> {
  const rotation = await withProjectDatabase(requireProject(options.schema), options, ({ db }) =>
    interruptible("Keep the old keys, and rotate again to finish.", () =>
      db.rotateKeys({ batchSize: options.batchSize, onProgress: progressNotes() }),
    ),
  );
  if (options.json) printJson(rotation);
  else if (rotation.fields.length === 0) print("The schema has no encrypted fields.");
  else {
    for (const { model, field, rotated } of rotation.fields) {
      print(`${model}.${field}: ${countOf(rotated, "value")} rotated`);
    }
    if (rotation.remaining === 0) print("Every value is under the current key.", "green");
  }
  if (rotation.remaining === 0) return;
  throw new Failure(
    `Found ${countOf(rotation.remaining, "value")} written meanwhile under another key. ` +
      "Make the new key the current one in every running program, and rotate again.",
  );
}

function progressNotes(): RotationOptions["onProgress"] {
  let shownAt = performance.now();
  return ({ model, field, rotated }) => {
    if (performance.now() - shownAt < PROGRESS_INTERVAL) return;
    shownAt = performance.now();
    note(`${model}.${field}: ${rotated} so far`);
  };
}
