// Who may import whom, types included. `npm run lint` checks it through test/layers.ts, which also
// refuses a circle between folders at any depth. docs/architecture.md says what each floor is for.

/** From the bottom. An entry imports only from the floors below its own. */
const FLOORS = {
  compiler: [
    ["util"],
    ["schema", "diagnostics"],
    ["snapshot", "diagram"],
    ["changes"],
    ["contracts"],
    ["check", "migration-planner", "verify"],
    ["emit", "adopt", "project"],
    ["tools"],
    ["dialects"],
    ["compile.ts", "ide"],
    ["lsp"],
    ["cli", "index.ts", "build"],
  ],
  runtime: [
    ["errors.ts", "reserved-names.ts"],
    ["util", "sql-text"],
    ["values"],
    ["definitions"],
    ["contracts", "forms"],
    ["encryption"],
    ["catalog"],
    ["session"],
    ["kysely", "live"],
    ["statements", "migration-runner"],
    ["read", "key-rotation"],
    ["write", "stores"],
    ["repository"],
    ["search", "named-queries", "seed"],
    ["connect"],
    ["platform"],
    ["drivers"],
    ["node.ts", "web.ts", "workers.ts", "browser"],
    ["index.ts", "for-compiler.ts", "for-commands.ts"],
    ["better-auth"],
  ],
};

/** What each top-level folder may import, besides itself. */
const DIRECTIONS = {
  grammar: [],
  runtime: [],
  compiler: ["grammar", "runtime"],
  "vscode-extension": ["compiler", "grammar"],
};

/** The only files that may import each other in a circle, because their subject is recursive. */
const CIRCLES = {
  "syntax-tree": "^grammar/ast/",
  expressions: "^compiler/check/expressions/",
  queries: "^compiler/check/queries/",
  "nested-values": "^compiler/check/values/(constants|field-values|json|rules)\\.ts$",
  "a-project-and-its-blocks": "^compiler/check/state/(context|block)\\.ts$",
  "tables-that-refer-to-tables": "^compiler/tools/transfer/(dataset|table)\\.ts$",
  "models-that-refer-to-models": "^runtime/catalog/(catalog|model)\\.ts$",
  "queries-inside-queries": "^runtime/repository/(query|query-types)\\.ts$",
};

const RUNTIME_ENTRIES = "^runtime/(index|for-compiler|for-commands)\\.ts$";
const EDITOR_PAGE = "^compiler/tools/editor/browser/";
const PAGE_ENTRIES = "^runtime/forms/browser/(for-editor\\.ts|controls\\.css|fields\\.css)$";
const TYPES_ONLY = ["type-only", "type-import"];

const rule = (name, from, to) => ({ name, severity: "error", from, to });
const oneOf = (names) => `(${names.map((name) => name.replaceAll(".", "\\.")).join("|")})`;

function floorRules(root, floors) {
  const within = (entries) => `^${root}/${oneOf(entries)}(/|$)`;
  const unplaced = { path: `^${root}/`, pathNot: within(floors.flat()) };
  return [
    rule(`${root}-folder-is-on-no-floor`, unplaced, {}),
    rule(`${root}-folder-is-on-no-floor`, { ...unplaced, orphan: true }, {}),
    ...floors.flatMap((floor, level) =>
      floor.map((entry) =>
        rule(
          `${root}/${entry}-imports-only-lower-floors`,
          { path: within([entry]) },
          { path: `^${root}/`, pathNot: within([entry, ...floors.slice(0, level).flat()]) },
        ),
      ),
    ),
  ];
}

export const roots = Object.keys(DIRECTIONS);

export default {
  forbidden: [
    ...Object.entries(FLOORS).flatMap(([root, floors]) => floorRules(root, floors)),
    ...Object.entries(DIRECTIONS).map(([root, below]) =>
      rule(
        `${root}-imports-${below.join("-and-") || "no-other-folder"}`,
        { path: `^${root}/` },
        {
          path: `^${oneOf([...roots, "test", "fixtures"])}/`,
          pathNot: `^${oneOf([root, ...below])}/`,
        },
      ),
    ),

    rule("no-circle-of-files", { pathNot: Object.values(CIRCLES) }, { circular: true }),
    ...Object.entries(CIRCLES).map(([subject, files]) =>
      rule(`circle-stays-in-${subject}`, { path: files }, { circular: true, pathNot: files }),
    ),

    rule(
      "dialects-come-from-the-registry",
      { pathNot: "^compiler/dialects/" },
      { path: "^compiler/dialects/", pathNot: "^compiler/dialects/index\\.ts$" },
    ),
    rule(
      "no-dialect-imports-another",
      { path: "^compiler/dialects/([^/]+)/" },
      { path: "^compiler/dialects/", pathNot: "^compiler/dialects/($1|shared)/" },
    ),
    rule(
      "compiler-uses-the-runtime's-entry-files",
      { path: "^compiler/", pathNot: EDITOR_PAGE },
      { path: "^runtime/", pathNot: RUNTIME_ENTRIES },
    ),
    rule(
      "editor-page-uses-the-runtime's-entry-files",
      { path: EDITOR_PAGE },
      { path: "^runtime/", pathNot: [RUNTIME_ENTRIES, PAGE_ENTRIES] },
    ),

    rule(
      "node-modules-stay-in-drivers-and-platform",
      { path: "^runtime/", pathNot: "^runtime/(drivers|platform)/" },
      { dependencyTypes: ["core"] },
    ),
    rule(
      "kysely-values-stay-in-runtime/kysely",
      { pathNot: "^runtime/kysely/" },
      { path: "(^|/)node_modules/kysely/", dependencyTypesNot: TYPES_ONLY },
    ),
    // An import that leads nowhere would escape every rule above.
    rule("imports-resolve", {}, { path: "^\\.|^kysely", couldNotResolve: true }),
  ],
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: "node_modules" },
    exclude: { path: "^vscode-extension/dist/" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "default"] },
    skipAnalysisNotInRules: true,
  },
};
