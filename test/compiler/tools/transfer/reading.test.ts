// How an import reads a file's encoding, layout and values, which no backend bears on.
import * as assert from "uvu/assert";
import { among, sqlite } from "../../../support/backends.js";
import { conformance, rejects } from "../../../support/conformance.js";
import { listed, load } from "./support.js";

const test = conformance();
const once = { on: among([sqlite]) };

/** What one column of Sample holds after an import, or why it was refused. */
async function readCells(context, field, cells, { delimiter = ",", ...options } = {}) {
  await context.db.sample.query().deleteAll();
  const lines = [`text${delimiter}${field}`, ...cells.map((cell) => `x${delimiter}"${cell}"`)];
  const report = await load(context, "Sample", lines.join("\n"), options);
  if (report.badRows > 0) return listed(report).join("\n");
  return (await context.db.sample.findAll()).map((row) => row[field]);
}

test(
  "files as spreadsheets save them give the same rows",
  async (context) => {
    const plain =
      'text,narrow,bool,rarity,date\n"Crème, “brûlée” €",1234.5,true,epic,2026-01-31\n,,false,,\n';
    const utf16 = Buffer.from(`\ufeff${plain}`, "utf16le");
    const files = {
      plain,
      "a byte-order mark": `\ufeff${plain}`,
      "UTF-16": utf16,
      "UTF-16, big end first": Buffer.from(utf16).swap16(),
      "UTF-16 with no mark": utf16.subarray(2),
      "Windows-1252": Buffer.from(
        plain.replace("“", "\x93").replace("”", "\x94").replace("€", "\x80"),
        "latin1",
      ),
      "old Mac line ends": plain.replaceAll("\n", "\r"),
      German:
        "sep=;\nTEXT;Narrow ;BOOL;Rarity;Date\nCrème, “brûlée” €;1.234,50;WAHR;EPIC;31.01.2026\n;;;;\n;;FALSCH\n",
      "a title and tabs":
        'The "best text\t\t\n\t\t\nText\tNarrow\tBool\tRarity\tDate\t\nCrème, “brûlée” €\t$1,234.50\tyes\tEpic\t31 Jan 2026\t\n\n\t\tno\t\tNULL\t\n',
      "quotes on everything":
        '"text","narrow","bool","rarity","date"\n"Crème, “brûlée” €","1234.5","1","epic","1/31/2026"\n"","","0","",""\n"","","","",""',
    };
    for (const [name, content] of Object.entries(files)) {
      await context.db.sample.query().deleteAll();
      assert.equal(listed(await load(context, "Sample", content)), [], name);
      const rows = await context.db.sample
        .query()
        .select("text", "narrow", "bool", "rarity", "date")
        .execute();
      assert.equal(
        rows.map(Object.values),
        [
          ["Crème, “brûlée” €", "1234.5000", true, "epic", "2026-01-31"],
          [null, null, false, null, null],
        ],
        name,
      );
    }
  },
  once,
);

test(
  "dates and times are read in their usual spellings, and never guessed",
  async (context) => {
    const read = (...args) => readCells(context, ...args);
    const spellings = [
      "2026/4/3",
      "20260403",
      "3 April 2026",
      "Friday, April 3rd, 2026",
      "03-Apr-26",
      "3.4.2026",
      "2026-04-03 00:00",
    ];
    assert.equal(
      await read("date", spellings),
      spellings.map(() => "2026-04-03"),
    );
    assert.match(
      await read("date", ["03/04/2026"]),
      /^2 date: "03\/04\/2026" .* --dates dmy or --dates mdy$/,
    );
    assert.equal(await read("date", ["03/04/2026"], { dates: "mdy" }), ["2026-03-04"]);
    assert.equal(await read("date", ["03/04/2026", "13/04/2026"]), ["2026-04-03", "2026-04-13"]);
    assert.match(
      await read("date", ["13/04/2026", "03/04/2026", "04/13/2026"]),
      /^3 date: .*--dates/,
    );
    assert.match(await read("date", ["30/02/2026"]), "must be a day that exists");
    assert.match(await read("date", ["46115"]), "format the column as dates");
    assert.equal(await read("time", ["1:05 PM", "12:00:01 am", "9:05"]), [
      "13:05:00",
      "00:00:01",
      "09:05:00",
    ]);

    const instants = [
      "2026-07-01 2:30 PM",
      "2026-07-01T12:30:00Z",
      "Wed, 01 Jul 2026 08:30:00 -0400",
    ];
    assert.equal(
      await read("datetime", instants, { timeZone: "Europe/Paris" }),
      instants.map(() => new Date("2026-07-01T12:30:00Z")),
    );
    assert.match(await read("datetime", ["9999-12-31 23:00 -05:00"]), "in the years 1 to 9999");
    assert.equal(await read("datetime", ["2026-07-01 14:30"]), [new Date("2026-07-01T14:30:00Z")]);
    assert.match(
      await read("datetime", ["2026-10-25 02:30"], { timeZone: "Europe/Paris" }),
      "comes twice",
    );
  },
  once,
);

test(
  "numbers are read with either decimal mark, and never guessed or rounded",
  async (context) => {
    const read = (...args) => readCells(context, ...args);
    assert.equal(
      await read("float", ["1,5", "1 234,5", "(2)", "−3", "1,5E3", "0,123"]),
      [1.5, 1234.5, -2, -3, 1500, 0.123],
    );
    assert.equal(await read("float", ["1.234"]), [1.234]);
    assert.equal(await read("float", ["1.234", "1,5"]), [1234, 1.5]);
    assert.equal(await read("int", ["1,234"]), [1234]);
    assert.match(await read("float", ["1,234"]), "could be 1234 or 1.234");
    assert.match(
      await read("float", ["1.234"], { delimiter: ";" }),
      "--decimal point or --decimal comma",
    );
    assert.equal(await read("float", ["1,234"], { decimal: "comma" }), [1.234]);
    assert.match(await read("float", ["1.5"], { decimal: "comma" }), "must have a decimal comma");
    assert.equal(await read("narrow", ["1.2E+04", "5E-04"]), ["12000.0000", "0.0005"]);
    assert.match(await read("bigint", ["1.23457E+18"]), "must have all of its digits");
    assert.match(await read("narrow", ["0.12345"]), "must have at most 4 decimals");
  },
  once,
);

test(
  "JSON keeps every digit, and names the line of a bad row",
  async (context) => {
    await load(
      context,
      "Sample",
      '[{"bigint": 9007199254740993, "wide": 0.1234567891, "json": [1.5, "}"], "Date": "31/1/2026"}]',
    );
    const [{ bigint, wide, json, date }] = await context.db.sample.findAll();
    assert.equal(
      [bigint, wide, json, date],
      [9007199254740993n, "0.1234567891", [1.5, "}"], "2026-01-31"],
    );
    const report = await load(
      context,
      "Sample",
      '[\n{\n"int": 1\n},\n{"int": 1.5, "nope": 1},\n{"ints": [1, "x"]}\n]',
    );
    assert.equal(listed(report), [
      "5 int: must be a whole number",
      "5 nope: is not a known field",
      "6 ints: item 2 must be a number, not text",
    ]);
    assert.match(
      listed(await load(context, "Sample", '{"int": 1}\n{"int":\nNaN}\n'))[0],
      /^2 : This is not valid JSON .*NaN.*\)\.$/,
    );
  },
  once,
);

test(
  "JSON's other spellings lose nothing",
  async (context) => {
    await load(context, "Sample", '{"wide": 1e-07, "narrows": [-2.5E+2], "bigint": 1e3}');
    const [{ wide, narrows, bigint }] = await context.db.sample.findAll();
    assert.equal([wide, narrows, bigint], ["0.0000001000", ["-250.0000"], 1000n]);
    const row = '"name": "a", "email": "a@a.example", "home.zip": "LS1"';
    await load(context, "Player", `{${row}, "home": {"street": "s", "city": "c"}}`);
    assert.is((await context.db.player.findAll())[0].home.zip, "LS1");
    assert.equal(listed(await load(context, "Event", '{"Kind": "a", "KIND": "b"}')), [
      "1 KIND: is not a known field",
    ]);
  },
  once,
);

test(
  "lines above the header are not passed over in silence",
  async (context) => {
    const notes = async (content) => (await load(context, "Event", content)).notes;
    assert.equal(await notes("a,1\nkind,amount\nb,2"), [
      "The header is on line 2. What is above it was passed over.",
    ]);
    assert.equal(await notes("sep=;\r\n;\r\nkind;amount\r\nb;2"), []);
  },
  once,
);

test(
  "a file that cannot be read is refused with its cause",
  async (context) => {
    const cyrillic = Buffer.from("kind\n\xcc\xee\xf1\xf2", "latin1");
    const cases = [
      ["", /is empty/],
      ["PK\x03\x04", /Save the sheet as CSV/],
      ["a,b\n1,2", /No line at the top names a field of Event/],
      [
        "kind,amont\nx,1",
        /Line 1: Event has no field "amont" \(is it amount\?\).*--ignore-unknown/,
      ],
      ["kind,Kind\nx,y", /two columns stand for kind/],
      ['kind\nx\n"open\ny', /Line 3: a quote is not closed/],
      ['amount,kind\n1,"open\n2,b\n3,"c"\n4,d', /Line 2: a quote is not closed/],
      [
        Buffer.concat([Buffer.from("kind\né\né\n"), Buffer.from([0xe9, 0x0a])]),
        /Line 4 is not valid UTF-8.*--encoding/,
      ],
      ['[{"kind": "x"},\n{"kind": "y"}', /the array is never closed/],
      [cyrillic, /Line 2 is neither UTF-8 nor.*--encoding/],
      ['[{"kind": "x"},\n7]', /Line 2: each row must be a JSON object/],
    ];
    for (const [content, message] of cases)
      await rejects(load(context, "Event", content), { code: "validation", message });
    assert.is(await context.db.event.count(), 0);
    const katakana = Buffer.from("kind\n\x83Z\x83H\x83N", "latin1");
    await rejects(load(context, "Event", katakana), {
      code: "validation",
      message: /Line 2 is neither/,
    });
    await load(context, "Event", cyrillic, { encoding: "windows-1251" });
    assert.equal(await context.db.event.findAll(), [{ kind: "Мост", amount: null }]);
    assert.is(
      (await load(context, "Event", "kind,colour\nx,red", { ignoreUnknown: true })).badRows,
      0,
    );
  },
  once,
);

test.run();
