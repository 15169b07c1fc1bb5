import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import type { Comment, ParsedFile } from "../parsed-file.js";
import { firstAtOrAfter, type Range } from "../source.js";

const { hardline, indent, join, lineSuffix, literalline } = builders;

/** Where a gap has blank lines. Those of the source are kept, unless this says otherwise. */
export type Blank = "never" | "notAtStart" | "keep" | "atStart";

interface PrintedComments {
  readonly docs: Doc[];
  readonly last?: Comment;
  /** Whether any of them starts a line, and so belongs to what follows. */
  readonly leading: boolean;
}

/** Text whose line ends and indentation must stay as they are. */
export function verbatim(text: string): Doc {
  return text.includes("\n") ? join(literalline, text.split("\n")) : text;
}

/**
 * Prints what lies between two pieces of code. Every comment is in exactly one gap and is printed
 * there, so none can be lost or change places.
 */
export class Gaps {
  readonly #text: string;
  readonly #comments: readonly Comment[];

  constructor({ source, comments }: ParsedFile) {
    this.#text = source.text;
    this.#comments = comments;
  }

  commentsBetween(before: Range, after: Range): readonly Comment[] {
    const all = this.#comments;
    return all.slice(firstAtOrAfter(all, before.end), firstAtOrAfter(all, after.start));
  }

  hasLineEnd(before: Range, after: Range): boolean {
    return this.#text.slice(before.end, after.start).includes("\n");
  }

  hasBlankLine(before: Range, after: Range): boolean {
    return /\n[^\S\n]*\n/.test(this.#text.slice(before.end, after.start));
  }

  /** `separator`, or the comments with the line ends that they need. */
  between(before: Range, after: Range, separator: Doc, blank: Blank = "never"): Doc {
    const { docs, last, leading } = this.#print(before, after, blank);
    if (this.#isBlank(last ?? before, after, blank, leading)) return [docs, hardline, hardline];
    if (!last) return separator;
    if (last.kind !== "block" || (leading && this.hasLineEnd(last, after))) return [docs, hardline];
    return [docs, leading || separator === "" ? " " : separator];
  }

  /** The gap before a closing bracket, whose comments are indented like the items. */
  closing(before: Range, bracket: Range, separator: Doc, blank: Blank = "never"): Doc {
    const { docs, last, leading } = this.#print(before, bracket, blank);
    const endsLine = leading || (last !== undefined && last.kind !== "block");
    return [indent(docs), endsLine ? hardline : separator];
  }

  /** The comments after the last declaration. */
  atEnd(before: Range): Doc {
    const end = this.#text.length;
    return this.#print(before, { start: end, end }, "keep").docs;
  }

  #isBlank(before: Range, after: Range, blank: Blank, pastStart: boolean): boolean {
    if (blank === "never") return false;
    return pastStart || blank === "keep" ? this.hasBlankLine(before, after) : blank === "atStart";
  }

  #print(before: Range, after: Range, blank: Blank): PrintedComments {
    const docs: Doc[] = [];
    let last: Comment | undefined;
    let leading = false;
    for (const comment of this.commentsBetween(before, after)) {
      const previous = last ?? before;
      const text = verbatim(comment.text.trimEnd());
      if (previous.end === 0) {
        docs.push(text);
        leading = true;
      } else if (comment.kind === "doc" || this.hasLineEnd(previous, comment)) {
        const isBlank = this.#isBlank(previous, comment, blank, leading);
        docs.push(isBlank ? [hardline, hardline] : hardline, text);
        leading = true;
      } else {
        docs.push(comment.kind === "block" ? [" ", text] : lineSuffix([" ", text]));
      }
      last = comment;
    }
    return { docs, last, leading };
  }
}
