import type { Search } from "../../schema/search.js";
import type { PerTarget } from "../../schema/types.js";
import { searchSupport as mysql } from "../mysql/search.js";
import { searchSupport as postgres } from "../postgres/search.js";
import { searchSupport as sqlite } from "../sqlite/search.js";

export interface SearchSupport {
  readonly tokenizers: readonly Search["tokenizer"][];
  readonly languages: readonly string[];
}

export const searchSupport: PerTarget<SearchSupport> = { sqlite, postgres, mysql };
