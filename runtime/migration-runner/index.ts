export { prepareDatabase } from "./prepare-database.js";
export type * from "./types.js";
