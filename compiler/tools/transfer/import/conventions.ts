import { InvalidValue } from "../../../../runtime/for-compiler.js";
import type { DateOrder, DecimalMark, ImportOptions } from "../formats.js";
import { FileError } from "./file-error.js";

/** A value that can be read in two ways. The rest of the file may show which is meant. */
export class Ambiguous extends InvalidValue {}

interface TimeZone {
  readonly name: string;
  /** Gives an instant with the zone's offset at its end. */
  readonly clock: Intl.DateTimeFormat;
}

/** How one file writes its dates and numbers: as the options say, or as its own values show. */
export class Conventions {
  readonly notes = new Set<string>();
  readonly timeZone: TimeZone | undefined;
  readonly options: ImportOptions;
  /** The likely mark where nothing else says: files with semicolons have them to free the comma. */
  usualMark: DecimalMark = "point";
  /** Set once every value has been seen, so that one row is never read by half of the evidence. */
  isSurveyed = false;
  readonly seenOrders = new Set<DateOrder>();
  readonly seenMarks = new Set<DecimalMark>();

  constructor(options: ImportOptions) {
    this.options = options;
    this.timeZone = options.timeZone === undefined ? undefined : zoneNamed(options.timeZone);
  }

  get dateOrder(): DateOrder | undefined {
    return this.options.dates ?? this.#theOnly(this.seenOrders);
  }

  get decimalMark(): DecimalMark | undefined {
    return this.options.decimal ?? this.#theOnly(this.seenMarks);
  }

  #theOnly<Value>(seen: ReadonlySet<Value>): Value | undefined {
    return this.isSurveyed && seen.size === 1 ? [...seen][0] : undefined;
  }
}

function zoneNamed(timeZone: string): TimeZone {
  try {
    const clock = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
    return { name: clock.resolvedOptions().timeZone, clock };
  } catch {
    throw new FileError(`--time-zone cannot be ${timeZone}. Name one as UTC or Europe/Paris.`);
  }
}
