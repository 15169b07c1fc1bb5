// A script is one batch, with no GO: any client can send it, and after an error nothing more runs.
import { printable } from "../../changes/script-text.js";
import { step, type Guard, type Step } from "../../changes/step.js";
import { quoteName, quotePlain } from "./sql/literals.js";

const ON = `QUOTED_IDENTIFIER ANSI_NULLS ANSI_PADDING ANSI_WARNINGS ARITHABORT
  CONCAT_NULL_YIELDS_NULL XACT_ABORT`.split(/\s+/);

/** What filtered indexes and persisted columns need. sqlcmd starts with the first one off. */
export const SETTINGS = [...ON.map((option) => `SET ${option} ON`), "SET NUMERIC_ROUNDABORT OFF"];

const OBJECT = "@dsm_object";
const LONGEST_MESSAGE = 2048;

/**
 * Compiles a statement only when its turn comes. A batch is compiled as a whole, before the
 * columns that it adds are there, and CREATE VIEW must be alone in one.
 */
export function later(statement: string): string {
  return `EXEC(${quotePlain(statement)})`;
}

export function rename(path: readonly string[], to: string, kind: string): string {
  const from = path.map(quoteName).join(".");
  return `EXEC sp_rename ${quotePlain(from)}, ${quotePlain(to)}, '${kind}'`;
}

/** sp_rename wants a constraint's name with its schema. */
export function renameConstraint(from: string, to: string): string {
  return (
    `SET ${OBJECT} = QUOTENAME(SCHEMA_NAME()) + ${quotePlain(`.${quoteName(from)}`)};\n` +
    `EXEC sp_rename ${OBJECT}, ${quotePlain(to)}, 'OBJECT'`
  );
}

/** With no runner to read a guard's answer, the script stops itself. */
function enforce({ select, message }: Guard): string {
  const text = printable(message)
    .slice(0, LONGEST_MESSAGE / 2)
    .replaceAll("%", "%%");
  return later(`IF EXISTS (${select})\nTHROW 50000, ${quotePlain(text)}, 1`);
}

/** XACT_ABORT alone would not do: sp_rename reports its errors in a way that ignores it. */
export function inTransaction(steps: readonly Step[]): Step[] {
  const work = steps
    .filter(({ statements }) => statements.length > 0)
    .map((each) => ({
      ...each,
      statements: each.statements.map((item) =>
        typeof item !== "string" && item.kind === "guard" ? enforce(item) : item,
      ),
    }));
  if (work.length === 0) return [];
  const renames = work.some(({ statements }) =>
    statements.some((item) => typeof item === "string" && item.startsWith(`SET ${OBJECT}`)),
  );
  return [
    step("Start a transaction.", [
      ...SETTINGS,
      ...(renames ? [`DECLARE ${OBJECT} nvarchar(776)`] : []),
      "BEGIN TRY\nBEGIN TRANSACTION",
    ]),
    ...work,
    step("Commit, or undo everything after an error.", [
      "COMMIT TRANSACTION",
      "END TRY\nBEGIN CATCH\n  IF @@TRANCOUNT > 0 ROLLBACK TRANSACTION;\n  THROW;\nEND CATCH",
    ]),
  ];
}
