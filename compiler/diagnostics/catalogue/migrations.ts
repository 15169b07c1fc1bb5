import { error, warning } from "./entry.js";

export interface Rename {
  readonly from: string;
  readonly to: string;
  readonly hint: string;
}

function renameAdvice({ from, to, hint }: Rename): string {
  return `If \`${from}\` was renamed to \`${to}\`, write \`${hint}\` on \`${to}\` to keep the data.`;
}

export const migrations = {
  "data-loss": warning<{ message: string; rename?: Rename }>({
    summary: "Compared with the last migration, the schema destroys data.",
    message: ({ message }) => message,
    help: ({ rename }) =>
      rename
        ? renameAdvice(rename)
        : "If that is meant, record it with `dsmc migrate new NAME --allow-destructive`.",
  }),
  "possible-rename": warning<Rename>({
    summary: "An enum loses one member and gains another.",
    message: ({ from, to }) =>
      `\`${from}\` is gone and \`${to}\` is new. The migration will refuse rows that hold \`${from}\`.`,
    help: renameAdvice,
  }),
  "conflicting-migrations": error<{ first: string; second: string; subject: string }>({
    summary: "Two migrations from different branches cannot run in either order.",
    message: ({ first, second, subject }) =>
      `\`${first}\` and \`${second}\` were recorded on different branches, and both depend on ` +
      `${subject}, which at least one of them changes.`,
    help:
      "Take the one that is not deployed yet, undo it with `dsmc migrate down` wherever it has " +
      "run, and delete its folder. Then `dsmc migrate new` records it on top of the other.",
  }),
  "missing-migration": error<{ name: string; parent: string }>({
    summary: "A migration follows one that is not in the migrations folder.",
    message: ({ name, parent }) =>
      `\`${name}\` was recorded on top of \`${parent}\`, which is not among the migrations before it.`,
    help: ({ parent }) =>
      `Bring \`${parent}\` back under that name, or delete this migration too and record it again.`,
  }),
  "missing-script": warning<{ name: string; target: string }>({
    summary: "A recorded migration has no script for one of the targets.",
    message: ({ name, target }) => `\`${name}\` has no \`${target}.up.sql\`.`,
    help: "`dsmc migrate new NAME` writes the missing scripts from the snapshots.",
  }),
  "invalid-snapshot": error<{ name: string; fault: string }>({
    summary: "A migration's snapshot.json cannot be read.",
    message: ({ name, fault }) => `The snapshot of \`${name}\` ${fault}.`,
    help: "Snapshots are not edited by hand. Restore the file from version control.",
  }),
};
