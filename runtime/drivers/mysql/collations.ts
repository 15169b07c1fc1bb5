import { sql } from "../../sql-text/fragment.js";

// Each database runs only its own kind of comment.
export const BY_CODE_POINT = sql.raw("/*M! utf8mb4_nopad_bin */ /*!80017 utf8mb4_0900_bin */");
export const NOCASE = sql.raw("/*M! utf8mb4_uca1400_nopad_as_ci */ /*!80017 utf8mb4_0900_as_ci */");
