export { createKysely } from "./create-kysely.js";
export { readExpression } from "./expressions.js";
