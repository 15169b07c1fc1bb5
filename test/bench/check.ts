// How long `check` takes on a large project: `npx tsx test/bench/check.ts [models...]`.
import { parse } from "../../grammar/index.js";
import { check } from "../support/compiler.js";

const ROUNDS = 40;
const counts = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [200, 1000];

/** Processor time, which other work on the machine disturbs less than it does the clock. */
function milliseconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function modelFile(number, count) {
  const text = `
enum State${number} { open, paid, closed }

/// One of many.
model Order${number} {
  id: int @id @auto
  title: string(80) @unique @min(1)
  state: State${number} = open
  price: decimal(10, 2) = 0 @check(price >= 0)
  tags: string[] = []
  address: Address?
  parentId: int? @references(Order${(number + 1) % count}, onDelete: setNull)
  children: Order${(number + count - 1) % count}[]

  @@index([state, price desc], where: price > 0)
  @@softDelete
  @@audit

  query byTitle(title: string): one {
    select * from Order${number} where title = :title
  }
}`;
  return { path: `order-${number}.dsm`, text };
}

for (const count of counts) {
  const shared = { path: "types.dsm", text: "type Address { street: string  city: string }" };
  const [edited, ...others] = Array.from({ length: count }, (_, number) =>
    modelFile(number, count),
  );
  const sources = [edited, ...[shared, ...others].map(parse)];
  const times = [];
  for (let round = -10; round < ROUNDS; round++) {
    const started = milliseconds();
    const { diagnostics } = check(sources);
    if (diagnostics.length > 0) throw new Error(diagnostics[0].message);
    if (round >= 0) times.push(milliseconds() - started);
  }
  times.sort((a, b) => a - b);
  const at = (share) => `${times[Math.floor(share * ROUNDS)].toFixed(1)} ms`;
  console.log(
    `${count} models, one file edited: best ${at(0)}, median ${at(0.5)}, p95 ${at(0.95)}`,
  );
}
