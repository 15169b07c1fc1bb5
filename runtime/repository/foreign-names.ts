// Calls in the manner of Prisma fail to type-check, but not every program is type-checked.
import { QueryError } from "../errors.js";
import type { QueryState } from "../statements/state.js";
import { STATE } from "./view-repository.js";

const OURS = {
  findUnique: "findBy({ field: value }) or findById(key)",
  findUniqueOrThrow: "findByOrThrow({ field: value }) or findByIdOrThrow(key)",
  findFirst: "query().where(filter).first()",
  findFirstOrThrow: "query().where(filter).firstOrThrow()",
  findMany: "query().where(filter).execute() or findAll()",
  create: "insert(row)",
  createMany: "insertMany(rows)",
  updateMany: "query().where(filter).update(patch)",
  deleteMany: "query().where(filter).delete()",
};

/** They have no types, and a subclass may hide them, as it may the later methods. */
export function adviseOnForeignNames({ prototype }: { prototype: object }): void {
  for (const [name, ours] of Object.entries(OURS)) {
    function value(this: { [STATE]: QueryState }): never {
      throw new QueryError(`There is no ${name}(). Use ${ours}.`, {
        model: this[STATE].model.name,
      });
    }
    Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
  }
}
