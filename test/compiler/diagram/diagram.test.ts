import { test } from "uvu";
import * as assert from "uvu/assert";
import { diagramOf } from "../../../compiler/diagram/diagram.js";
import { layOut } from "../../../compiler/diagram/layout.js";
import { toMermaid } from "../../../compiler/diagram/mermaid.js";
import { toSvg } from "../../../compiler/diagram/svg.js";
import { createRandom } from "../../queries/support/random.js";
import { dsmcOk } from "../../support/command.js";
import { check } from "../../support/compiler.js";
import { scratchFolder } from "../../support/scratch.js";

const diagram = (text) => diagramOf(check([{ path: "a.dsm", text }]).schema);

test("`dsmc diagram` prints entities, keys and the kind of each reference", async () => {
  const schema = `
    type Place { city: string }
    model User { id: int @id  mail: string(80) @unique  home: Place?  bossId: int? @references(User) }
    model Card { userId: int @id @references(User)  limit: decimal(10, 2) }
    view Mails { select mail from User }`;
  const expected = `erDiagram
  "User" {
    int id PK
    string(80) mail UK
    string home_city "home.city, optional"
    int bossId FK "optional"
  }
  "Card" {
    int userId PK, FK
    decimal(10-2) limit
  }
  "Mails" {
    string(80) mail
  }
  "User" |o--o{ "User" : "boss"
  "User" ||--o| "Card" : "user"
`;
  assert.fixture((await dsmcOk(scratchFolder({ "a.dsm": schema }), "diagram")).stdout, expected);
});

test("any name stays text", () => {
  const odd = diagram(
    'model `<b>"x` { pk: int @id } model __proto__ { `1 a`: int @id @references(`<b>"x`) }',
  );
  assert.match(toMermaid(odd), '"#60;b#62;#34;x" {\n    int _pk PK "pk"');
  assert.match(toMermaid(odd), 'int _1_a PK, FK "1 a"');
  assert.not.match(toSvg(odd), /<b>|NaN|undefined/);
  assert.match(toSvg(odd), ">__proto__</text>");
});

test("self-references, several references to one model, and no model at all can be drawn", () => {
  const svg = toSvg(
    diagram(`model A { id: int @id  upId: int? @references(A)  bId: int? @references(B) }
             model B { id: int @id  xId: int @references(A)  yId: int @references(A) }`),
  );
  assert.is(svg.match(/<polyline/g).length, 4);
  assert.not.match(svg + toSvg(diagram("")), /NaN|undefined|Infinity/);
});

test("no line passes through a box", () => {
  for (let seed = 1; seed <= 25; seed++) {
    const random = createRandom(seed);
    const field = (at) =>
      `f${at}${"x".repeat(random.below(30))}: int${random.chance(30) ? `? @references(M${random.below(6)})` : ""}`;
    const models = random.some(
      6,
      6,
      (at) => `model M${at} { id: int @id\n${random.some(0, 12, field).join("\n")} }`,
    );
    const { boxes, routes } = layOut(diagram(models.join("\n")));
    for (const [{ label }, { points }] of routes) {
      for (const [at, to] of points.slice(1).entries()) {
        for (let part = 0; part <= 1; part += 1 / 64) {
          const [x, y] = ["x", "y"].map(
            (axis) => points[at][axis] + (to[axis] - points[at][axis]) * part,
          );
          const isInside = (box) =>
            x > box.x + 1 &&
            x < box.x + box.width - 1 &&
            y > box.y + 1 &&
            y < box.y + box.height - 1;
          assert.not.ok([...boxes.values()].some(isInside), `seed ${seed}: ${label}`);
        }
      }
    }
  }
});

test.run();
