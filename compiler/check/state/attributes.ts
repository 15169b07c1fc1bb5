import type { ast } from "../../../grammar/index.js";
import type { AttributeSpec, BlockKind, Subject } from "../language/index.js";
import { itemsOf, pathOf, wordOf } from "../words.js";

export interface Attribute {
  readonly spec: AttributeSpec;
  readonly node: ast.Attribute;
  /** The signs and the name, without the arguments. */
  readonly head: ast.NodeBase;
  readonly arguments: Arguments;
}

/** Arguments by their parameters' names. Each has the shape that its parameter asks for. */
export class Arguments {
  readonly #values = new Map<string, ast.Expression>();
  /** False where any argument was reported. */
  isClean = true;

  set(name: string, value: ast.Expression): void {
    this.#values.set(name, value);
  }

  node(name: string): ast.Expression | undefined {
    return this.#values.get(name);
  }

  /** A string, a name or a choice. */
  text<Text extends string = string>(name: string): Text | undefined {
    const node = this.node(name);
    return node && (wordOf(node) as Text | undefined);
  }

  bool(name: string): boolean | undefined {
    const node = this.node(name);
    return node?.kind === "boolean" ? node.value : undefined;
  }

  integer(name: string): number | undefined {
    const node = this.node(name);
    return node?.kind === "number" ? Number(node.text) : undefined;
  }

  items(name: string): readonly ast.Expression[] {
    const node = this.node(name);
    return node ? itemsOf(node) : [];
  }

  /** A list of fields. */
  paths(name: string): (readonly ast.Name[])[] {
    return this.items(name).map((item) => pathOf(item)!);
  }
}

/** The attributes of one field, member or block that are known, well placed and well formed. */
export class Attributes {
  readonly list: Attribute[] = [];
  /** What was probably meant by those that were reported, so that its lack is not reported too. */
  readonly failed: string[] = [];

  get(name: string): Attribute | undefined {
    return this.list.find((attribute) => attribute.spec.name === name);
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  all(...names: string[]): Attribute[] {
    return this.list.filter((attribute) => names.includes(attribute.spec.name));
  }

  drop(attribute: Attribute): void {
    this.list.splice(this.list.indexOf(attribute), 1);
    this.failed.push(attribute.spec.name);
  }

  /** The first argument of an attribute that takes a string or a name. */
  text<Text extends string = string>(name: string): Text | undefined {
    const attribute = this.get(name);
    return attribute?.arguments.text<Text>(attribute.spec.parameters[0]!.name);
  }

  /** The first argument as it is written. */
  argument(name: string): ast.Expression | undefined {
    const attribute = this.get(name);
    return attribute?.arguments.node(attribute.spec.parameters[0]!.name);
  }
}

/** What an attribute is written on. */
export interface Place {
  /** Absent for a field whose type is unknown, where anything might be right. */
  readonly subject: Subject | undefined;
  readonly block: BlockKind;
  readonly owner: string;
  readonly field?: ast.Field;
}
