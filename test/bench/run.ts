// The benchmark's one command. docs/performance.md has its method and its options.
import { Command, Option } from "commander";
import { measureBundle } from "./browser/size.js";
import { measureBrowser } from "./browser/speed.js";
import { measureTooling } from "./compile/index.js";
import { renderChart } from "./report/chart.js";
import { describeMachine, writeChart, writeSection } from "./report/document.js";
import { renderTable } from "./report/markdown.js";
import { CONTENDERS } from "./report/results.js";
import { DATABASES } from "./runtime/databases.js";
import { measureFiles } from "./runtime/files.js";
import { measureRuntime } from "./runtime/index.js";
import { worksOn } from "./runtime/works.js";

const PARTS = [...DATABASES, "files", "browser", "bundle", "tooling"];

const listOf = (flags, help, choices) => new Option(flags, help).choices(choices);
const options = new Command("bench")
  .addOption(listOf("--only <parts...>", "run only these parts", PARTS))
  .addOption(listOf("--works <names...>", "time only these", Object.keys(worksOn("postgres"))))
  .addOption(listOf("--contenders <names...>", "run only these", Object.keys(CONTENDERS)))
  .addOption(new Option("--passes <count>", "new processes for each contender").argParser(Number))
  .parse()
  .opts();
const { only: parts = PARTS, ...narrowing } = options;
/** Figures from a narrowed run are only printed. */
const isWhole = Object.keys(narrowing).length === 0;

function report(section, text) {
  console.log(`${text}\n`);
  if (isWhole) writeSection(section, text);
}

const charted = [];
for (const part of PARTS.filter((each) => parts.includes(each))) {
  if (part === "files") report(part, measureFiles());
  else if (part === "bundle") report(part, await measureBundle());
  else if (part === "browser") {
    const tables = await measureBrowser(15 * (options.passes ?? 4));
    report(part, tables.map(renderTable).join("\n\n"));
  } else if (part === "tooling") report(part, renderTable(await measureTooling()));
  else {
    charted.push(await measureRuntime(part, narrowing));
    report(part, renderTable(charted.at(-1)));
  }
}
report("machine", describeMachine());
if (isWhole && charted.length === DATABASES.length) writeChart(renderChart(charted));
