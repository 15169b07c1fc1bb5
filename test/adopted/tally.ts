// The outcomes of checks: right, refused with a reason, or failed.

export class Tally {
  /** For each check, the number of each outcome. */
  checks = new Map();
  refusals = new Map();
  failures = new Map();
  sizes = { seeds: 0, tables: 0, columns: 0, rows: 0 };

  count(check, outcome) {
    if (!this.checks.has(check)) this.checks.set(check, { right: 0, refused: 0, failed: 0 });
    this.checks.get(check)[outcome]++;
  }

  refuse(check, cause) {
    this.count(check, "refused");
    this.refusals.set(cause, (this.refusals.get(cause) ?? 0) + 1);
  }

  /** Of each kind, the example with the shortest text is kept. */
  fail(check, symptom, { types, place, example }) {
    this.count(check, "failed");
    const kind = `${check}: ${symptom}`;
    if (!this.failures.has(kind)) this.failures.set(kind, { count: 0, types: new Map(), example });
    const failure = this.failures.get(kind);
    failure.count++;
    if (!failure.types.has(types)) failure.types.set(types, place);
    if (example.length < failure.example.length) failure.example = example;
  }

  total(outcome) {
    return [...this.checks.values()].reduce((sum, counts) => sum + counts[outcome], 0);
  }

  describeCounts() {
    const line = (name, { right, refused, failed }) =>
      `${name.padEnd(28)}${[right, refused, failed].map((each) => String(each).padStart(9)).join("")}`;
    const totals = Object.fromEntries(
      ["right", "refused", "failed"].map((each) => [each, this.total(each)]),
    );
    return [
      Object.entries(this.sizes)
        .map(([name, count]) => `${count} ${name}`)
        .join(", "),
      line("", { right: "right", refused: "refused", failed: "failed" }),
      ...[...this.checks].map(([name, counts]) => line(name, counts)),
      line("in all", totals),
      "\nRefusals:",
      ...[...this.refusals]
        .sort()
        .map(([cause, count]) => `${String(count).padStart(7)}  ${cause}`),
    ].join("\n");
  }

  describeFailures() {
    const kinds = [...this.failures].sort().map(([kind, { count, types, example }]) => {
      const shortest = [...types].sort(([a], [b]) => a.length - b.length).slice(0, 12);
      const list = shortest.map(([type, place]) => `${type} [${place}]`).join("; ");
      const more = types.size > shortest.length ? `; and ${types.size - shortest.length} more` : "";
      return `FAILED ${count} x ${kind}\n  on: ${list}${more}\n${example}`;
    });
    return kinds.join("\n\n");
  }
}
