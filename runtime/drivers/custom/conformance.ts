// All that the PostgreSQL backend relies on in a custom driver.
import type {
  CustomDriver,
  DriverConnection,
  DriverError,
  DriverValue,
} from "../../contracts/custom-driver.js";

export interface DriverTest {
  readonly name: string;
  /** Rejects where the driver breaks the contract. Run one test at a time. */
  readonly run: () => Promise<void>;
}

/** Tests for any test runner. They make and drop the table `dsm_driver_test`, and touch no other. */
export function driverTests(driver: CustomDriver): DriverTest[] {
  const session = async (work: Check): Promise<void> => {
    const connection = await driver.connect();
    try {
      await work(connection);
    } finally {
      await connection.close();
    }
  };
  const test = (name: string, work: () => Promise<void>): DriverTest => ({
    name,
    async run() {
      await session((db) => db.script(`drop table if exists ${TABLE}; ${CREATE}`));
      try {
        await work();
      } finally {
        await session((db) => db.script(`drop table ${TABLE}`));
      }
    },
  });

  return [
    ...Object.entries(CHECKS).map(([name, check]) => test(name, () => session(check))),

    test("closing rolls back, keeps what was committed, and frees the session's locks", async () => {
      await session((db) => db.script(`begin; ${insert(1)}; ${LOCK}; commit; begin; ${insert(2)}`));
      await session(async (db) => {
        // This waits until the other session has ended.
        await db.script(
          `set lock_timeout = '60s'; ${LOCK}; select pg_advisory_unlock(${LOCK_KEY})`,
        );
        expect("the rows", await ids(db), ["1"]);
        const held = "select count(*) from pg_locks where locktype = 'advisory' and objid = $1";
        expect("the locks held", await valuesOf(db, held, [LOCK_KEY]), ["0"]);
      });
    }),

    test("connections are separate sessions, unless maxConnections is 1", async () => {
      if (driver.maxConnections === 1) return;
      await session(async (first) => {
        await first.script(`begin; ${insert(1)}`);
        await session(async (second) => expect("uncommitted rows", await ids(second), []));
      });
    }),
  ];
}

type Check = (connection: DriverConnection) => Promise<unknown>;

const TABLE = "dsm_driver_test";
const CREATE = `create table ${TABLE} (
  id int constraint dsm_driver_key primary key, note text not null default '')`;
const LOCK_KEY = "1685286243";
const LOCK = `select pg_advisory_lock(${LOCK_KEY})`;
const MOST_PARAMETERS = 65_535;

/** Each type's name, OID, and a text that parsing and printing would change. */
const VALUES: readonly (readonly [string, number, string])[] = [
  ["bool", 16, "t"],
  ["bytea", 17, "\\x00ff"],
  ["int8", 20, "9223372036854775807"],
  ["int4", 23, "-7"],
  ["text", 25, ""],
  ["text", 25, "\uFEFFé😀 '\"\\ $1 ?\r\n"],
  ["json", 114, '{"b": 1.10,  "a": 9007199254740993}'],
  ["float8", 701, "-0"],
  ["float8", 701, "NaN"],
  ["text[]", 1009, '{a,"b c",NULL}'],
  ["date", 1082, "0001-01-01"],
  ["timestamp", 1114, "2024-02-29 23:59:59.123456"],
  ["numeric", 1700, "12345678901234567890.10"],
  ["jsonb", 3802, "null"],
];

const CHECKS: Readonly<Record<string, Check>> = {
  async "values go in and come out as PostgreSQL's text"(db) {
    await db.script("set datestyle = iso; set bytea_output = hex");
    for (const [name, type, text] of VALUES) {
      const { columns, rows } = await db.query(`select $1::${name}, $2::${name}`, [text, null]);
      expect(`a value of ${name}`, rows, [[text, null]]);
      expect(`the OID of ${name}`, columns[0]?.type, type);
    }
  },

  async "a script's values are text too"(db) {
    const [result] = await db.script("select true, 1.50, null, '{1}'::int[]");
    expect("the rows", result?.rows, [["t", "1.50", null, "{1}"]]);
  },

  async "the database infers the types of parameters"(db) {
    expect("the sum", await valuesOf(db, "select 1 + $2 + $1 + $2", ["10", "100"]), ["211"]);
  },

  async "columns keep their order and names, also twice and with no rows"(db) {
    for (const wanted of ["t", "f"]) {
      const { columns, rows } = await db.query('select 1 b, 2 "0", 3 b where $1', [wanted]);
      const names = columns.map(({ name }) => name);
      expect("the names", names, ["b", "0", "b"]);
      expect("the rows", rows, wanted === "t" ? [["1", "2", "3"]] : []);
    }
  },

  async "a result has its command tag"(db) {
    for (const [sql, tag] of [
      [`insert into ${TABLE} values ($1), (2), (3)`, "INSERT 0 3"],
      [`update ${TABLE} set note = 'x' where id > $1 returning id`, "UPDATE 2"],
      [`delete from ${TABLE} where id < $1`, "DELETE 0"],
      [`select from ${TABLE} where id >= $1`, "SELECT 3"],
    ] as const) {
      expect("the tag", (await db.query(sql, ["1"])).tag, tag);
    }
  },

  async "a script returns a result for each statement"(db) {
    const results = await db.script(`select ';'; ${insert(1)}; select 2, 3 -- the end`);
    const seen = results.map(({ tag, columns, rows }) => [tag, columns.length, rows]);
    expect("the results", seen, [
      ["SELECT 1", 1, [[";"]]],
      ["INSERT 0 1", 0, []],
      ["SELECT 1", 2, [["2", "3"]]],
    ]);
    expect("the results of a comment", await db.script("-- nothing"), []);
  },

  async "a script that fails is undone as a whole"(db) {
    expect("the code", (await failure(db.script(`${insert(1)}; select 1 / 0`))).code, "22012");
    expect("the rows", await ids(db), []);
  },

  async "an error has the database's code and names, and the session goes on"(db) {
    const add = `insert into ${TABLE} values ($1, $2)`;
    await db.query(add, ["1", ""]);
    const { code, table, constraint } = await failure(db.query(add, ["1", ""]));
    expect("a repeated key", [code, table, constraint], ["23505", TABLE, "dsm_driver_key"]);
    const missing = await failure(db.query(add, ["2", null]));
    expect("a null", [missing.code, missing.column], ["23502", "note"]);
    expect("a bad parameter", (await failure(db.query(add, ["x", ""]))).code, "22P02");
    expect("bad syntax", (await failure(db.query("selec $1", ["1"]))).code, "42601");
    expect("the rows", await ids(db), ["1"]);
  },

  async "a transaction spans calls, and a savepoint gets over a failure"(db) {
    await db.script("begin");
    await db.query(`insert into ${TABLE} values ($1)`, ["1"]);
    await db.script("savepoint a");
    await failure(db.query(`insert into ${TABLE} values ($1)`, ["1"]));
    await db.script("rollback to savepoint a");
    expect("the rows inside", await ids(db), ["1"]);
    await db.script("rollback");
    expect("the rows after it", await ids(db), []);
  },

  async "the commit of a failed transaction is tagged ROLLBACK"(db) {
    await failure(db.script(`begin; ${insert(1)}; select 1 / 0`));
    expect("the tag", (await db.script("commit"))[0]?.tag, "ROLLBACK");
    expect("the tag", (await db.script(`begin; ${insert(1)}; commit`))[2]?.tag, "COMMIT");
  },

  async "a statement sees the table as it is after a migration"(db) {
    const read = `select * from ${TABLE} where id = $1`;
    await db.script(insert(1));
    await db.query(read, ["1"]);
    await db.script(`alter table ${TABLE} add more int default 5`);
    expect("the rows", (await db.query(read, ["1"])).rows, [["1", "", "5"]]);
  },

  async "large statements and results arrive whole"(db) {
    const numbers = Array.from({ length: MOST_PARAMETERS }, (_, index) => String(index + 1));
    const list = numbers.map((number) => `$${number}`).join();
    const all = await valuesOf(db, `select unnest(array[${list}]::text[])`, numbers);
    expect(`${MOST_PARAMETERS} parameters came back`, all.join() === numbers.join(), true);
    const text = "é".repeat(2 ** 20);
    expect("2 MB came back", (await valuesOf(db, "select $1::text", [text]))[0] === text, true);
  },
};

function insert(id: number): string {
  return `insert into ${TABLE} values (${id})`;
}

function ids(db: DriverConnection): Promise<unknown[]> {
  return valuesOf(db, `select id from ${TABLE} where $1 order by id`, ["t"]);
}

async function valuesOf(
  db: DriverConnection,
  sql: string,
  parameters: readonly DriverValue[],
): Promise<unknown[]> {
  return (await db.query(sql, parameters)).rows.map(([value]) => value);
}

async function failure(call: Promise<unknown>): Promise<DriverError> {
  try {
    await call;
  } catch (error) {
    expect("the failure is an Error", error instanceof Error, true);
    return error as DriverError;
  }
  throw new Error("A statement that the database refuses did not reject.");
}

function expect(what: string, actual: unknown, expected: unknown): void {
  // The JSON of a Date would pass for a text.
  const show = (value: unknown): string => {
    if (Array.isArray(value)) return `[${value.map(show).join(", ")}]`;
    return typeof value === "string" ? JSON.stringify(value) : String(value);
  };
  if (show(actual) === show(expected)) return;
  throw new Error(`${what}: expected ${show(expected)}, and got ${show(actual)}`);
}
