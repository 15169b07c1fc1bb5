// Gathers a suite's tests, which `runSuite` then runs in the page.

const tests = [];
const hooks = { before: [], after: [], beforeEach: [], afterEach: [] };
const adding = (kind) => (hook) => void hooks[kind].push(hook);

export const test = Object.assign((name, body) => void tests.push({ name, body }), {
  skip: (name) => void tests.push({ name }),
  before: Object.assign(adding("before"), { each: adding("beforeEach") }),
  after: Object.assign(adding("after"), { each: adding("afterEach") }),
  run() {},
});

async function runHooks(kind) {
  for (const hook of hooks[kind]) await hook({});
}

globalThis.suite = {
  names: () => tests.map(({ name }) => name),
  before: () => runHooks("before"),
  after: () => runHooks("after"),
  /** Returns "passed", "skipped", or what went wrong. */
  async run(index) {
    if (!tests[index].body) return "skipped";
    try {
      await runHooks("beforeEach");
      await tests[index].body({});
      return "passed";
    } catch (error) {
      return String(error?.stack ?? error);
    } finally {
      await runHooks("afterEach");
    }
  },
};
