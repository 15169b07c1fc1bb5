// What an editor can ask, in offsets and plain data. The protocol is in ../lsp.
export type { Analysis, Cursor } from "./analysis.js";
export { codeActions, type CodeAction } from "./code-actions.js";
export { complete, type Completion, type CompletionKind } from "./completion/index.js";
export { hover } from "./hover.js";
export { modelSql } from "./model-sql.js";
export { definition, occurrenceAt, references, searchSymbols } from "./navigation.js";
export { folds, outline, type OutlineItem } from "./outline.js";
export { prepareRename, rename, RenameRefused } from "./rename.js";
export { classifyNames, NAME_ROLES } from "./semantic-tokens.js";
export { signatureHelp } from "./signature-help.js";
export { Workspace } from "./workspace.js";
