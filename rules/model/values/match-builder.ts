import { elementType, isIntervals } from '../../../engines/shared/elements/fields.js';
import { LimitError } from '../../../engines/shared/elements/limit-error.js';
import type { ElementType, Field, Intervals, Layout, Match, Value } from '../../../engines/shared/elements/types.js';

function liesWithin(value: Value, top: Value): boolean {
  return !isIntervals(value) || (value.length === 2 && value[0]! < value[1]! && value[1]! <= (top as Intervals)[1]!);
}

/** Builds unions of matches by narrowing one field at a time. */
export class MatchBuilder {
  readonly everything: readonly Match[];
  private readonly types: ElementType<Value>[];
  private readonly places: Map<string, number>;
  private made = 0;

  constructor(
    readonly layout: Layout,
    private readonly maxRules = Infinity,
  ) {
    this.types = layout.map(elementType);
    this.places = new Map(layout.map(({ name }, f) => [name, f]));
    this.everything = [this.types.map(({ top }) => top)];
  }

  field(name: string): Field {
    return this.layout[this.places.get(name) ?? -1]!;
  }

  /** The part of `matches` whose field lies in one of `values`. */
  narrow(matches: readonly Match[], name: string, values: readonly Value[]): Match[] {
    const f = this.places.get(name) ?? -1;
    // Most tests have one value. A list that is pushed to would get room for seventeen.
    if (matches.length === 1 && values.length === 1) {
      const only = this.narrowOne(matches[0]!, f, values[0]!);
      return only ? [only] : [];
    }
    const narrowed: Match[] = [];
    for (const match of matches) {
      for (const value of values) {
        const part = this.narrowOne(match, f, value);
        if (part) narrowed.push(part);
      }
      this.check(narrowed.length);
    }
    return narrowed;
  }

  private narrowOne(match: Match, f: number, value: Value): Match | null {
    const type = this.types[f]!;
    // Rules then share the value, which saves memory and lets later steps recognise it.
    const isFirstTest = match[f] === type.top && liesWithin(value, type.top);
    const meet = isFirstTest ? value : type.intersect(match[f]!, value);
    if (meet === null) return null;
    const narrowed = match.slice();
    narrowed[f] = meet;
    return narrowed;
  }

  /** Counts what a finished rule's expansion adds towards the limit. */
  finish(matches: readonly Match[]): readonly Match[] {
    this.made += Math.max(0, matches.length - 1);
    this.check(0);
    // A copy has no room to spare.
    return matches.length > 1 ? matches.slice() : matches;
  }

  private check(pending: number): void {
    if (this.made + pending > this.maxRules) throw new LimitError('flattened rules', this.maxRules, '--max-rules');
  }
}
