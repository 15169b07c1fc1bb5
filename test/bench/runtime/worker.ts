// The program of one contender's process. `bench-contender` is resolved when it is bundled.
import { open } from "bench-contender";
import { worksOn } from "./works.js";

const CHECKED_CALLS = 10;

const [database, url] = process.argv.slice(2);
const client = await open(url);
const works = worksOn(database);

/** Microseconds for each call, over at least one call and about that long. */
async function time(call, callers, milliseconds) {
  let calls = 0;
  const start = performance.now();
  async function caller() {
    // Reading the clock after each call would add to the fastest of them.
    for (let stride = 1; ; stride = Math.min(stride * 2, callers > 1 ? 1 : 16)) {
      for (let count = 0; count < stride; count++) await call(client, calls++);
      if (performance.now() - start >= milliseconds) return;
    }
  }
  await Promise.all(Array.from({ length: callers }, caller));
  return ((performance.now() - start) * 1000) / calls;
}

const commands = {
  async check({ call, rehearse }) {
    if (rehearse) return rehearse(client);
    const results = [];
    for (let index = 0; index < CHECKED_CALLS; index++) results.push(await call(client, index));
    return results;
  },
  warm: ({ call, rehearse = call, callers = 1 }, span) => time(rehearse, callers, span),
  sample: ({ call, rehearse, callers = 1 }, span) => time(call, callers, rehearse ? 0 : span),
};

process.on("message", async ({ command, work, milliseconds }) => {
  process.send({ answer: await commands[command](works[work], milliseconds) });
});
process.on("disconnect", () => client.close());
process.send({});
