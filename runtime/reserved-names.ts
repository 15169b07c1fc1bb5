// These lists are closed: a longer one would take a name from a schema that has it. A new method
// gives way to the schema instead: see `repository/later-members.ts` and `LaterDatabaseMethods`.

/** What every object has, and what `await` and `JSON.stringify` look for. */
export const OBJECT_MEMBERS: readonly string[] = [
  ...Object.getOwnPropertyNames(Object.prototype),
  "then",
  "toJSON",
];

/** Members of `db`, of a transaction and of a unit of work. No repository can take these names. */
export const DATABASE_MEMBERS: readonly string[] = [
  ...OBJECT_MEMBERS,
  ...["transaction", "begin", "commit", "rollback", "outsideTransaction", "close", "kysely"],
  ...["queries", "observe", "onChange", "notify", "flush", "seed", "health", "withActor"],
  "rotateKeys",
];

/** Members of a repository. A model's named query cannot take these names. */
export const REPOSITORY_MEMBERS: readonly string[] = [
  ...OBJECT_MEMBERS,
  ...["findById", "findAll", "query", "count", "load", "search", "get", "set", "observe"],
  ...["insert", "insertMany", "bulkInsert", "upsert", "upsertMany", "bulkUpsert", "update"],
  ...["delete", "restore", "hardDelete", "withDeleted", "onlyDeleted"],
];
