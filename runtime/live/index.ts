export { hubOf } from "./hub.js";
export { observeIn, type LiveQuery } from "./live-query.js";
export type * from "./types.js";
