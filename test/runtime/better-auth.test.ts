import { deepStrictEqual as equal, ok, rejects } from "node:assert/strict";
import { betterAuth } from "better-auth";
import { admin, organization } from "better-auth/plugins";
import { test } from "uvu";
import { dsmcAdapter } from "../../runtime/better-auth/index.js";
import { backends } from "../support/backends.js";
import { pluck } from "../support/conformance.js";
import { buildProject } from "../support/project.js";

const options = {
  baseURL: "http://127.0.0.1",
  secret: "a secret that is long enough for this test",
  telemetry: { enabled: false },
  logger: { disabled: true },
  emailAndPassword: {
    enabled: true,
    // The default is slow on purpose.
    password: {
      hash: async (password) => `#${password}`,
      verify: async ({ hash, password }) => hash === `#${password}`,
    },
  },
  user: { additionalFields: { credits: { type: "number", defaultValue: 3 } } },
  session: { modelName: "user_session", fields: { token: "session_token" } },
  plugins: [admin(), organization()],
};

let project;
test.before(async () => {
  const { code } = await dsmcAdapter({})(options).createSchema(options);
  project = await buildProject(`database App { targets: [sqlite, postgres, mysql] }\n${code}`);
});

function onEachBackend(name, body) {
  for (const backend of backends) {
    test(`${backend.name}: ${name}`, async () => {
      const { db } = await project.open(backend);
      const auth = betterAuth({ ...options, database: dsmcAdapter(db) });
      await body(db, auth.api, (await auth.$context).adapter).finally(() => db.close());
    });
  }
}

onEachBackend("a user signs up, signs in, founds a team and signs out", async (db, api) => {
  const body = { name: "Al", email: "al@example.com", password: "correct horse" };
  const { user } = await api.signUpEmail({ body });
  equal(await db.user.query().select("id", "credits").execute(), [{ id: user.id, credits: 3 }]);
  ok(!("password" in (await db.account.query().first())));
  await rejects(api.signUpEmail({ body }), /already exists/);
  await rejects(api.signInEmail({ body: { ...body, password: "wrong horse" } }), /Invalid/);

  const signedIn = await api.signInEmail({ body, returnHeaders: true });
  const headers = new Headers({ cookie: signedIn.headers.get("set-cookie").split(";")[0] });
  await api.updateUser({ body: { name: "Alma" }, headers });
  equal((await api.getSession({ headers })).user.name, "Alma");
  await api.createOrganization({ body: { name: "Owls", slug: "owls" }, headers });
  const { members } = await api.getFullOrganization({ headers });
  equal(
    members.map((member) => [member.role, member.user.email]),
    [["owner", body.email]],
  );
  await api.signOut({ headers });
  equal(await api.getSession({ headers }), null);
  equal(await db.userSession.count(), 1);
});

onEachBackend(
  "callers at once spend a token once, and no more than there is",
  async (db, _, of) => {
    const create = (model, data) => of.create({ model, data });
    const atOnce = async (call) =>
      (await Promise.all(Array.from({ length: 6 }, call))).filter(Boolean);
    await create("verification", { identifier: "reset", value: "v", expiresAt: new Date() });
    const token = { model: "verification", where: [{ field: "identifier", value: "reset" }] };
    equal(pluck(await atOnce(() => of.consumeOne(token)), "value"), ["v"]);

    await create("user", { name: "a_b", email: "a@example.com" });
    const where = [{ field: "credits", operator: "gt", value: 0 }];
    const spend = () => of.incrementOne({ model: "user", where, increment: { credits: -1 } });
    equal(pluck(await atOnce(spend), "credits").sort(), [0, 1, 2]);

    const named = (value) => [{ field: "name", value, mode: "insensitive" }];
    equal(await of.count({ model: "user", where: named("A_B") }), 1);
    equal(await of.count({ model: "user", where: named("A%") }), 0);
    const undone = of.transaction(async (tx) => {
      await tx.deleteMany({ model: "user", where: [] });
      throw new Error("undo");
    });
    await rejects(undone, /undo/);
    equal(await db.user.count(), 1);
  },
);

test("a schema without its models is told how to get them", async () => {
  const { db } = await (await buildProject("model Cook { id: int @id }")).open(backends[0]);
  await rejects(dsmcAdapter(db)(options).count({ model: "user" }), /needs db\.user.*auth generate/);
  await db.close();
});

test.run();
