import {
  Alternation,
  NonTerminal,
  Option,
  Repetition,
  Terminal,
  type BaseParser,
  type ILookaheadStrategy,
  type IOrAlt,
  type IProduction,
  type IToken,
  type OptionalProductionType,
  type Rule,
} from "chevrotain";

interface FirstTokens {
  readonly types: ReadonlySet<number>;
  /** It can match nothing, as a rule does that reports something missing. */
  readonly mayBeEmpty: boolean;
}

interface Place {
  readonly rule: Rule;
  readonly prodOccurrence: number;
}

type Composite = IProduction & { readonly definition: IProduction[]; readonly idx?: number };

function nextType(parser: BaseParser): number {
  return (parser as unknown as { LA(n: number): IToken }).LA(1).tokenTypeIdx;
}

/**
 * Chooses by one token and the rule's gates. Chevrotain's own strategy expands every path at every
 * choice, which took most of the time of a small compile; this works out each rule's start once.
 */
export class FirstTokenStrategy implements ILookaheadStrategy {
  readonly #rules = new Map<Rule, FirstTokens>();

  validate(): [] {
    return [];
  }

  buildLookaheadForAlternation(place: Place) {
    const getStarts = once(() =>
      find(place.rule, Alternation, place.prodOccurrence)!.definition.map((choice) =>
        this.#first([choice]),
      ),
    );
    return function (this: BaseParser, choices?: IOrAlt<unknown>[]): number | undefined {
      const starts = getStarts();
      const type = nextType(this);
      for (let index = 0; index < starts.length; index++) {
        const { types, mayBeEmpty } = starts[index]!;
        if ((mayBeEmpty || types.has(type)) && (choices?.[index]?.GATE?.() ?? true)) return index;
      }
      return undefined;
    };
  }

  buildLookaheadForOptional(place: Place & { readonly prodType: OptionalProductionType }) {
    const kind = place.prodType === "Option" ? Option : Repetition;
    const getStart = once(() =>
      this.#first(find(place.rule, kind, place.prodOccurrence)!.definition),
    );
    return function (this: BaseParser): boolean {
      const { types, mayBeEmpty } = getStart();
      return mayBeEmpty || types.has(nextType(this));
    };
  }

  #first(sequence: readonly IProduction[]): FirstTokens {
    const parts: FirstTokens[] = [];
    for (const production of sequence) {
      parts.push(this.#firstOfOne(production));
      if (!parts.at(-1)!.mayBeEmpty) return union(parts, false);
    }
    return union(parts, true);
  }

  #firstOfOne(production: IProduction): FirstTokens {
    if (production instanceof Terminal) {
      const { tokenTypeIdx, categoryMatches = [] } = production.terminalType;
      return { types: new Set([tokenTypeIdx!, ...categoryMatches]), mayBeEmpty: false };
    }
    if (production instanceof NonTerminal) {
      const rule = production.referencedRule;
      if (!this.#rules.has(rule)) this.#rules.set(rule, this.#first(rule.definition));
      return this.#rules.get(rule)!;
    }
    const { definition } = production as Composite;
    if (production instanceof Alternation) {
      const choices = definition.map((choice) => this.#firstOfOne(choice));
      return union(
        choices,
        choices.some((choice) => choice.mayBeEmpty),
      );
    }
    const first = this.#first(definition);
    const isOptional = production instanceof Option || production instanceof Repetition;
    return isOptional ? { ...first, mayBeEmpty: true } : first;
  }
}

/** Most schemas reach few of the grammar's choices. */
function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

function union(parts: readonly FirstTokens[], mayBeEmpty: boolean): FirstTokens {
  if (parts.length === 1) return { types: parts[0]!.types, mayBeEmpty };
  const types = new Set<number>();
  for (const part of parts) for (const type of part.types) types.add(type);
  return { types, mayBeEmpty };
}

function find(
  parent: Composite,
  kind: typeof Alternation | typeof Option | typeof Repetition,
  index: number,
): Composite | undefined {
  for (const production of parent.definition) {
    if (production instanceof Terminal || production instanceof NonTerminal) continue;
    const child = production as Composite;
    const found =
      production instanceof kind && child.idx === index ? child : find(child, kind, index);
    if (found) return found;
  }
  return undefined;
}
