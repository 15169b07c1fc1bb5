export { catalogue, type Code, type ParametersOf } from "./catalogue/index.js";
export { createDiagnostic, type Details, type Report } from "./create-diagnostic.js";
export * from "./diagnostic.js";
export { LineIndex, type Position } from "./line-index.js";
export { renderDiagnostics, summarize, type RenderOptions } from "./render.js";
export { suggest } from "./suggest.js";
export { diagnosticsToJson, type JsonDiagnostic } from "./to-json.js";
