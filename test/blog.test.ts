import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { once } from "node:events";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { backends } from "./support/backends.js";
import { dsmcOk } from "./support/command.js";
import { pluck } from "./support/conformance.js";
import { repositoryRoot, scratchFolder } from "./support/scratch.js";
import { typecheck } from "./support/typecheck.js";

const folder = scratchFolder();
const load = (path) => import(pathToFileURL(join(folder, path)).href);
const password = "long enough";

test.before(async () => {
  cpSync(join(repositoryRoot, "fixtures/blog"), folder, { recursive: true });
  await dsmcOk(folder, "migrate", "new", "start");
});

test("passes the type checker", async () => {
  equal(await typecheck(folder), "");
});

async function start(backend) {
  const { connect } = await load("generated/index.ts");
  const [{ blog }, { serve }] = [await load("api.ts"), await load("http.ts")];
  const db = await connect(await backend.createUrl(), { migrate: true });
  const server = serve(blog(db)).listen(0, "127.0.0.1");
  await once(server, "listening");
  /** A caller, whose every request names the status that it expects. */
  const as = (token) => async (status, request, body) => {
    const [method, path] = request.split(" ");
    const response = await fetch(`http://127.0.0.1:${server.address().port}${path}`, {
      method,
      headers: { connection: "close", ...(token && { authorization: `Bearer ${token}` }) },
      body: JSON.stringify(body),
    });
    const text = await response.text();
    equal(response.status, status, `${request}: ${response.status} ${text}`);
    ok(!text.includes("hash"), text);
    return text && JSON.parse(text);
  };
  const guest = as();
  const register = async (name) => as((await guest(201, "POST /users", { name, password })).token);
  return {
    as,
    guest,
    ann: await register("ann"),
    bob: await register("bob"),
    async [Symbol.asyncDispose]() {
      await new Promise((resolve) => server.close(resolve));
      await db.close();
    },
  };
}

const draft = (slug, tags) => ({ slug, title: slug, body: "Text.", tags });

for (const backend of backends) {
  test(`${backend.name}: accounts and follows`, async () => {
    await using site = await start(backend);
    const { as, guest, ann, bob } = site;
    equal((await guest(409, "POST /users", { name: "ANN", password })).fields, ["name"]);
    await guest(422, "POST /users", { name: "no spaces", password });
    await guest(401, "POST /sessions", { name: "ann", password: "something else" });
    await guest(422, "POST /sessions", { name: { contains: "a" }, password });
    await guest(422, "POST /sessions", { password });
    const again = as((await guest(201, "POST /sessions", { name: "ann", password })).token);
    await again(200, "PATCH /me", { bio: "Writes." });
    await again(204, "DELETE /sessions");
    await again(401, "GET /me");
    equal((await ann(200, "GET /me")).bio, "Writes.");

    await ann(201, "POST /articles", draft("hers"));
    await bob(201, "POST /articles", draft("his"));
    await Promise.all([1, 2].map(() => bob(204, "PUT /users/ann/follow")));
    await bob(404, "PUT /users/nobody/follow");
    const profile = { name: "ann", bio: "Writes.", articles: 1, followers: 1 };
    equal(await bob(200, "GET /users/ann"), { ...profile, isFollowed: true });
    equal(await guest(200, "GET /users/ann"), { ...profile, isFollowed: false });
    equal(pluck((await bob(200, "GET /feed")).items, "slug"), ["hers"]);
    await bob(204, "DELETE /users/ann/follow");
    equal((await bob(200, "GET /feed")).items, []);
  });

  test(`${backend.name}: articles, tags, favourites and comments`, async () => {
    await using site = await start(backend);
    const { guest, ann, bob } = site;
    const listed = async (query) =>
      pluck((await guest(200, `GET /articles?${query}`)).items, "slug");
    await guest(401, "POST /articles", draft("soup"));
    const { fields } = await ann(422, "POST /articles", draft("soup", ["food", 7]));
    equal([fields, await listed("")], [["tags[1].name"], []]);
    const soup = await ann(201, "POST /articles", draft("soup", ["hot", "food", "hot"]));
    equal([pluck(soup.tags, "name"), soup.author], [["food", "hot"], { name: "ann", bio: "" }]);
    const slugs = Array.from({ length: 10 }, (_, at) => `pie-${at}`);
    await Promise.all(
      slugs.map((slug) => bob(201, "POST /articles", draft(slug, ["pie", "food"]))),
    );

    await bob(404, "PATCH /articles/soup", { title: "Mine", tags: [] });
    equal((await ann(200, "PATCH /articles/soup", { title: "Soup" })).tags, soup.tags);
    const edited = await ann(200, "PATCH /articles/soup", { tags: ["food", "wet"] });
    equal([edited.title, pluck(edited.tags, "name")], ["Soup", ["food", "wet"]]);
    const tags = (await guest(200, "GET /tags")).map(({ name, uses }) => `${name} ${uses}`);
    equal(tags, ["food 11", "pie 10", "wet 1"]);

    for (const fan of [ann, bob, bob]) await fan(204, "PUT /articles/soup/favourite");
    await ann(204, "DELETE /articles/soup/favourite");
    await ann(404, "PUT /articles/none/favourite");
    for (const query of ["tag=wet", "author=ann", "fan=bob"]) equal(await listed(query), ["soup"]);
    equal(await listed("tag=pie&author=ann"), []);
    equal((await listed("sort=favourites"))[0], "soup");
    equal(await listed(`after=${(await guest(200, "GET /articles")).next}`), ["soup"]);
    await guest(400, "GET /articles?after=nonsense");

    const comment = await bob(201, "POST /articles/soup/comments", { body: "Good." });
    await bob(422, "POST /articles/soup/comments", { body: "" });
    await ann(404, `DELETE /comments/${comment.id}`);
    equal((await guest(200, "GET /articles/soup/comments")).items, [comment]);
    await Promise.all(slugs.map(() => guest(200, "GET /articles/soup")));
    const seen = { ...edited, comments: 1, favourites: 1, isFavourite: true, views: 11 };
    equal(await bob(200, "GET /articles/soup"), seen);
    await bob(204, `DELETE /comments/${comment.id}`);
    await bob(404, "DELETE /articles/soup");
    await ann(204, "DELETE /articles/soup");
    await guest(404, "GET /articles/soup");
  });
}

test.run();
