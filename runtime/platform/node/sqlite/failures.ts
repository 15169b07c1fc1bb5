// https://sqlite.org/rescode.html: the primary codes in order, and the extended ones that we tell apart.
const PRIMARY = `OK ERROR INTERNAL PERM ABORT BUSY LOCKED NOMEM READONLY INTERRUPT IOERR CORRUPT
  NOTFOUND FULL CANTOPEN PROTOCOL EMPTY SCHEMA TOOBIG CONSTRAINT MISMATCH MISUSE NOLFS AUTH FORMAT
  RANGE NOTADB`.split(/\s+/);

const EXTENDED: Readonly<Record<string, string>> = {
  BUSY: "RECOVERY SNAPSHOT TIMEOUT",
  READONLY: "RECOVERY CANTLOCK ROLLBACK DBMOVED CANTINIT DIRECTORY",
  CONSTRAINT:
    "CHECK COMMITHOOK FOREIGNKEY FUNCTION NOTNULL PRIMARYKEY TRIGGER UNIQUE VTAB ROWID PINNED DATATYPE",
};

function nameOf(code: number): string {
  const primary = PRIMARY[code & 0xff] ?? "UNKNOWN";
  const extended = EXTENDED[primary]?.split(" ")[(code >> 8) - 1];
  return `SQLITE_${primary}${extended ? `_${extended}` : ""}`;
}

/** The errors of one handle of `node:sqlite`, as `SqliteHandle` promises them. */
export class Failures {
  #ofFunction: { readonly error: unknown } | undefined;

  around<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      const own = this.#ofFunction;
      this.#ofFunction = undefined;
      throw own ? own.error : withCode(error);
    }
  }

  /** Deno crashes where a SQL function throws. Returning what is no SQL value fails it too. */
  inFunction<Values extends unknown[]>(
    body: (...values: Values) => unknown,
  ): (...values: Values) => unknown {
    return (...values) => {
      try {
        return body(...values);
      } catch (error) {
        this.#ofFunction ??= { error };
        return {};
      }
    };
  }
}

function withCode(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  if ("errcode" in error) return Object.assign(error, { code: nameOf(Number(error.errcode)) });
  // Deno gives this one no number.
  const cannotOpen = error.message.startsWith("unable to open database file");
  return cannotOpen ? Object.assign(error, { code: "SQLITE_CANTOPEN" }) : error;
}
