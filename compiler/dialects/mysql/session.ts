import { BY_CODE_POINT } from "./columns.js";

/**
 * Opens every script, so that it means the same in any client. Outside strict mode the server cuts
 * values to fit, and without NO_AUTO_VALUE_ON_ZERO it gives a row numbered 0 another number.
 */
export const SESSION_SETTINGS = [
  `SET NAMES utf8mb4 COLLATE ${BY_CODE_POINT}`,
  "SET SESSION time_zone = '+00:00', group_concat_max_len = 1073741824,\n" +
    "  sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION'",
];
