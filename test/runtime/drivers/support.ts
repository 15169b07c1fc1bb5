import { sql } from "kysely";
import { buildProject } from "../../support/project.js";

export const SCHEMA = `
database Notes { targets: [sqlite, postgres, mysql] }
model Folder { id: int @id  notes: Note[] }
model Note {
  id: int @id @auto
  text: string = ""
  folderId: int? @references(Folder, onDelete: cascade)
  at: datetime?
  data: bytes?
  big: bigint?
  ratio: float?
  price: decimal(30, 2)?
  revision: int @version
}`;

/** Values whose spelling depends on a server's settings, or that a thread's message could spoil. */
export const DELICATE = {
  at: new Date("2026-02-03T04:05:06.789Z"),
  data: new Uint8Array([0, 92, 255]),
  big: 2n ** 62n + 1n,
  ratio: 0.1 + 0.2,
  price: "1234567890123456789012.34",
};

export function delicatePart(note) {
  return Object.fromEntries(Object.keys(DELICATE).map((field) => [field, note[field]]));
}

let project;

export async function connect(url, options) {
  const { generated } = await (project ??= buildProject(SCHEMA));
  return generated.connect(url, { checkMigrations: false, ...options });
}

/** Gives the URL back, with the tables made. */
export async function withTables(url) {
  await (await connect(url, { recreate: true })).close();
  return url;
}

/** The first value of a raw statement's answer. */
export async function ask(db, text) {
  const { rows } = await sql.raw(text).execute(db.kysely);
  return Object.values(rows[0] ?? {})[0];
}
