import { ValidationError, type ErrorDetails, type Issue } from "../../errors.js";

type Step = Issue["path"][number];

/** A place in the argument of a call, such as `dishes[2].tags[0]`. */
export class Path {
  readonly #model: string;
  /** The position in a call that takes many rows. */
  readonly #row: number | undefined;
  readonly #parent: Path | undefined;
  readonly #step: Step | undefined;

  constructor(model: string, row?: number, parent?: Path, step?: Step) {
    this.#model = model;
    this.#row = row;
    this.#parent = parent;
    this.#step = step;
  }

  at(step: Step): Path {
    return new Path(this.#model, this.#row, this, step);
  }

  /** A message about this place, and the details of its error. */
  describe(problem: string): [string, ErrorDetails] {
    const { message, model, fields } = this.invalid(problem);
    return [message, { model, fields }];
  }

  invalid(message: string, below: Issue["path"] = []): ValidationError {
    return this.#report([{ path: below, message }]);
  }

  /** For an error about the row that stands here, whose own paths start at that row. */
  locate(error: unknown): unknown {
    const isPlaced = error instanceof ValidationError && error.issues.length > 0;
    return isPlaced ? this.#report(error.issues) : error;
  }

  #steps(): Step[] {
    return this.#parent ? [...this.#parent.#steps(), this.#step!] : [];
  }

  #report(below: readonly Issue[]): ValidationError {
    const [model, row, steps] = [this.#model, this.#row, this.#steps()];
    const issues = below.map(({ path, message }) => ({ path: [...steps, ...path], message }));
    const problems = issues.map(({ path, message }) => `${spell([model, ...path])} ${message}`);
    const fields = new Set(issues.map(({ path }) => spell(path)).filter((field) => field !== ""));
    const place = row === undefined ? "" : ` (row at index ${row})`;
    const details = { model, fields: [...fields], issues, row };
    return new ValidationError(`${problems.join("; ")}${place}`, details);
  }
}

function spell(steps: readonly Step[]): string {
  const spelt = steps.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`));
  return spelt.join("").slice(1);
}
