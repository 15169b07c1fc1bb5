// Error 1785: no table may appear twice among all the actions that one statement sets off.
import type { Refusal } from "../../contracts/capabilities.js";
import type { ForeignKey, Model } from "../../schema/schema.js";
import { append } from "../../util/collections.js";

type Event = "onDelete" | "onUpdate";

interface Reference {
  readonly model: Model;
  readonly key: ForeignKey;
}

/** Each reference that would lead to a table a second time. Without those, the rest are allowed. */
export function cascadeRefusals(models: ReadonlyMap<string, Model>): Refusal[] {
  const incoming = new Map<string, Reference[]>();
  for (const model of models.values()) {
    for (const key of model.foreignKeys) {
      append(incoming, key.target, { model, key });
    }
  }
  const refused = new Map<ForeignKey, Refusal>();
  for (const root of models.keys()) {
    for (const first of ["onDelete", "onUpdate"] as const) {
      const paths = new Map([[root, [root]]]);
      const queue: { name: string; event: Event; changed?: ForeignKey }[] = [
        { name: root, event: first },
      ];
      for (const { name, event, changed } of queue) {
        for (const { model, key } of incoming.get(name) ?? []) {
          const action = key[event];
          if (action === "noAction" || action === "restrict" || refused.has(key)) continue;
          if (changed && !key.targetFields.some((field) => changed.fields.includes(field)))
            continue;
          const path = [...paths.get(name)!, model.name];
          const earlier = paths.get(model.name);
          if (earlier) {
            refused.set(key, { model, subject: key.name, ...describe(earlier, path, event) });
            continue;
          }
          paths.set(model.name, path);
          // Setting a null or a default updates the row, and only in the reference's own columns.
          queue.push(
            action === "cascade"
              ? { name: model.name, event }
              : { name: model.name, event: "onUpdate", changed: key },
          );
        }
      }
    }
  }
  return [...refused.values()];
}

function describe(
  earlier: readonly string[],
  path: readonly string[],
  event: Event,
): Pick<Refusal, "limit" | "remedy"> {
  const [first, second] = [earlier, path].map((names) => `\`${names.join(" > ")}\``);
  const isCycle = path.indexOf(path.at(-1)!) < path.length - 1;
  const remedy = `Remove \`${event}:\` from one of these references, and do its work in the program.`;
  if (isCycle) return { limit: `lets no actions run in a circle, as in ${second}`, remedy };
  const ways = first === second ? `${first} through two references` : `${first} and ${second}`;
  return {
    limit: `lets actions reach a table by one path only, and here are two: ${ways}`,
    remedy,
  };
}
