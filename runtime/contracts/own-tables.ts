/** Starts the name of whatever DataSmith keeps in a database for itself. */
export const OWN_PREFIX = "dsm_";

export const HISTORY_TABLE = "dsm_migrations";
export const SEED_TABLE = "dsm_seeds";
/** On MySQL. The runtime makes it by itself, whenever it needs it. */
export const NOTICES_TABLE = "dsm_notices";
