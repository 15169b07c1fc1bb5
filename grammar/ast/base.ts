import type { Range } from "../source.js";

export interface NodeBase {
  readonly range: Range;
  /**
   * A syntax error was reported in this node or below it, so parts may be absent or invented.
   * A habit that the parser could read through, such as a missing colon, does not set this.
   */
  readonly broken?: true;
}

export interface Documented {
  /** The `///` lines before the node, without their slashes, joined by `\n`. */
  readonly doc?: string;
}

/** A name that is missing from the source is `broken`, with no text and an empty range. */
export interface Name extends NodeBase {
  readonly kind: "name";
  /** Without its quotes, though `range` covers them. */
  readonly text: string;
  readonly quoted: boolean;
  /** In SQL's own quotes, and not in backticks. */
  readonly doubleQuoted?: true;
}
