/** One `.dsm` file, already decoded. */
export interface SourceFile {
  readonly path: string;
  readonly text: string;
}

/** Offsets into a file's text, in UTF-16 code units. `end` is exclusive. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Location extends Range {
  readonly file: string;
}
