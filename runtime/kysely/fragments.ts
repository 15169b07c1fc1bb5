// Between Kysely's nodes and the runtime's own SQL.
import * as library from "kysely";
import { RawNode, ValueNode, type OperationNode } from "kysely";
import type { Dialect } from "../contracts/dialect.js";
import { sql, type Sql } from "../sql-text/fragment.js";

const embedded = new WeakSet<object>();

/** For a fragment that `nodeOf` will turn back. */
export function embed(node: OperationNode): Sql {
  embedded.add(node);
  return sql`${node}`;
}

export function nodeOf(fragment: Sql, { spelling }: Dialect): OperationNode {
  const { texts, values } = fragment.spell(spelling);
  const nodes = values.map((each) =>
    embedded.has(each as object) ? (each as OperationNode) : ValueNode.create(each),
  );
  return RawNode.create(texts, nodes);
}

/** Compiles a node, and leaves its placeholders to the statement that it becomes a part of. */
export function fragmentOf(node: OperationNode, dialect: Dialect): Sql {
  const Compiler = dialect.kysely(library).createQueryCompiler().constructor;
  const cuts: number[] = [];
  const compiler = new (class extends (Compiler as typeof library.DefaultQueryCompiler) {
    protected override getCurrentParameterPlaceholder(): string {
      cuts.push(this.getSql().length);
      return "";
    }
  })();
  const root = RawNode.create(["(", ")"], [node]);
  const { sql: text, parameters } = compiler.compileQuery(root, { queryId: "" });
  const texts = [0, ...cuts].map((start, at) => text.slice(start, cuts[at]));
  return sql(texts, ...parameters);
}
