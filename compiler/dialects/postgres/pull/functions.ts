import { CURRENT_SCHEMA as HERE, select, type Executor } from "../../../../runtime/for-compiler.js";
import type { OwnFunction } from "../../../contracts/puller.js";
import { allPresent } from "../../../util/collections.js";
import { builtInType, isPortable, shortName } from "./types.js";

/** Those of one value that are no extension's, and have their name to themselves. */
const FUNCTIONS = `
  SELECT proname::text, oidvectortypes(proargtypes), format_type(prorettype, NULL) FROM pg_proc p
  WHERE pronamespace = ${HERE} AND prokind = 'f' AND NOT proretset AND provariadic = 0
    AND pronargdefaults = 0 AND proname ~ '^[a-z_][a-z0-9_]*$'
    AND NOT EXISTS (SELECT FROM pg_proc WHERE proname = p.proname AND oid <> p.oid)
    AND NOT EXISTS (
      SELECT FROM pg_depend WHERE classid = 'pg_proc'::regclass AND objid = p.oid AND deptype = 'e')
  ORDER BY 1`;

export async function readFunctions(executor: Executor): Promise<OwnFunction[]> {
  const rows = (await select(executor, FUNCTIONS)) as [string, string, string][];
  return rows.flatMap(([name, given, returned]) => {
    const parameters = allPresent(
      given
        .split(", ")
        .filter(Boolean)
        .map(shortName)
        .map((type) => {
          // The server finds a function by the types that a query casts its arguments to.
          const reading = builtInType(type);
          const fits =
            reading && !reading.stored && (type === "varchar" || isPortable(type, reading));
          return fits ? reading.type : undefined;
        }),
    );
    const result = builtInType(shortName(returned));
    return parameters && result && !result.stored ? { name, parameters, result: result.type } : [];
  });
}
