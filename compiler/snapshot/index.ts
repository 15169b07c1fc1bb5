export * from "./lookup.js";
export * from "./snapshot.js";
export { snapshotOf } from "./snapshot-of.js";
