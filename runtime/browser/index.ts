// `dsmc/browser`: what only a browser's databases need.
export { exportDatabase, importDatabase } from "../drivers/browser/transfer.js";
