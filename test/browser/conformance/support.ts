// Stands in for the modules of Node and of test/support/ that the suites can do without in a page.
import { selectObjects } from "../../../runtime/contracts/plain-sql.js";
import { openStored } from "../../../runtime/drivers/browser/open.js";

/** With no promise, since some of what it stands in for has none. */
function ask(path, body) {
  const request = new XMLHttpRequest();
  request.open(body === undefined ? "GET" : "POST", path, false);
  request.send(JSON.stringify(body));
  if (request.status !== 200) throw new Error(request.responseText);
  return request.responseText;
}

export const fixtureFiles = (name) => JSON.parse(ask("/fixture", name));

export async function buildProject(schema) {
  const generated = await import(ask("/project", schema));
  async function open(backend, options = {}) {
    const url = await backend.createUrl();
    return {
      url,
      db: await generated.connect(url, { recreate: true, ...backend.options, ...options }),
    };
  }
  return { generated, open };
}

export const sqlite = {
  name: "sqlite",
  target: "sqlite",
  // As on Node, unless a test asks for them. The limit is for a busy machine.
  options: { externalChanges: false, lockTimeout: 60_000 },
  createUrl: async () => `sqlite:${crypto.randomUUID()}`,
  /** Opens the storage anew, so what it sees is what was stored. */
  async sql(url, text) {
    const driver = await openStored(url, {});
    const connection = await driver.acquire();
    try {
      if (/^\s*(select|with|pragma)\b/i.test(text)) return await selectObjects(connection, text);
      await connection.script(text);
      return [];
    } finally {
      connection.release();
      await driver.close();
    }
  },
};

export const memory = {
  name: "memory",
  target: "sqlite",
  lacks: ["secondConnection"],
  createUrl: async () => "memory:",
};

export const [postgres, mysql, json, assets] = [{}, {}, {}, {}];
export const everyBackend = [sqlite, memory];
export const among = (list) => list.filter((backend) => everyBackend.includes(backend));
export const backends = [sqlite];
export const backendsWith = (...capabilities) =>
  everyBackend.filter(({ lacks = [] }) => !capabilities.some((one) => lacks.includes(one)));

const sleep = (time, value) => new Promise((resolve) => setTimeout(resolve, time, value));
const turn = (value) => sleep(0, value);
export { sleep as setTimeout, turn as setImmediate };

export async function until(condition) {
  for (;;) {
    const value = await condition();
    if (value) return value;
    await sleep(10);
  }
}

export const join = (...parts) => parts.join("/");
export const existsSync = () => true;
export const readFileSync = (path) => ask(path);

/** Only for `once(process, "warning")`. */
export function once() {
  const { warn } = console;
  return new Promise((resolve) => {
    console.warn = (message) => {
      console.warn = warn;
      resolve([{ name: message.split(":")[0], message }]);
    };
  });
}

export const Readable = {
  from(source, convert = (item) => item) {
    async function* items() {
      for await (const item of source) yield convert(item);
    }
    return Object.assign(items(), { map: (next) => Readable.from(items(), next) });
  },
};

// Called as a suite loads, for those of its tests that use the data tools.
export const check = () => ({});
export const describeTables = () => ({});
export const FORMATS = ["each format"];
export class Dataset {
  table() {}
}

export { isSame as isDeepStrictEqual } from "./assert.js";
