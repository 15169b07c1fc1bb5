import type { Json } from "../values/value-type.js";

/** Asks for rows of `model`: those that match `search`, or the one whose `fields` hold `values`. */
export interface LookupRequest {
  readonly model: string;
  readonly fields: readonly string[];
  readonly search?: string;
  readonly values?: readonly Json[];
}

export interface Choice {
  readonly title: string;
  /** Of the fields that were asked for, in plain form. */
  readonly values: readonly Json[];
}

export type Lookup = (request: LookupRequest) => Promise<readonly Choice[]>;
