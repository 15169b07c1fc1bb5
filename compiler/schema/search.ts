/** A full-text index. Plain data, so that snapshots can hold it. */
export interface Search {
  /** Starts with `dsm_search_`, as do the names of all the objects that it is made of. */
  readonly name: string;
  readonly columns: readonly string[];
  /** The columns of the table's key. */
  readonly key: readonly string[];
  /** `unicode61` finds whole words, and `trigram` any three characters or more. */
  readonly tokenizer: "unicode61" | "trigram";
  /** `simple` takes words as they are. Any other takes them by their stems in that language. */
  readonly language: string;
}
