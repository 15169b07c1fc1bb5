import { test } from "uvu";
import { databaseOf, pulled } from "../compiler/adopt/support.js";
import { among } from "../support/backends.js";
import { buildProject } from "../support/project.js";

/** `work` gets the repositories, the database's own answers, and the statements that were run. */
export function adopted(backend, name, ddl, work) {
  if (among([backend]).length === 0) return;
  test(`${backend.name}: ${name}`, async () => {
    const url = await databaseOf(backend, ddl);
    const { generated } = await buildProject((await pulled(url)).text);
    const statements = [];
    const log = (event) => statements.push(event);
    const db = await generated.connect(url, { checkMigrations: false, log });
    const plain = async (text) => (await backend.sql(url, text)).map(Object.values);
    await work(db, plain, statements).finally(() => db.close());
  });
}

export const ids = (rows) => rows.map(({ id }) => id);

export async function pagedIds(query) {
  const found = [];
  for await (const { items } of query.pages({ size: 1 })) found.push(...ids(items));
  return found;
}
