import { elementType } from '../../../engines/shared/elements/fields.js';
import { LimitError } from '../../../engines/shared/elements/limit-error.js';
import type { ElementType, Field, Layout, Match, Value } from '../../../engines/shared/elements/types.js';

/** Builds unions of matches by narrowing one field at a time. */
export class MatchBuilder {
  readonly everything: readonly Match[];
  private readonly types: ElementType<Value>[];
  private made = 0;

  constructor(
    readonly layout: Layout,
    private readonly maxRules = Infinity,
  ) {
    this.types = layout.map(elementType);
    this.everything = [this.types.map(({ top }) => top)];
  }

  field(name: string): Field {
    return this.layout.find((field) => field.name === name)!;
  }

  /** The part of `matches` whose field lies in one of `values`. */
  narrow(matches: readonly Match[], name: string, values: readonly Value[]): Match[] {
    const f = this.layout.indexOf(this.field(name));
    const narrowed: Match[] = [];
    for (const match of matches) {
      for (const value of values) {
        const meet = this.types[f]!.intersect(match[f]!, value);
        if (meet !== null) narrowed.push(match.with(f, meet));
      }
      this.check(narrowed.length);
    }
    return narrowed;
  }

  /** Counts what a finished rule's expansion adds towards the limit. */
  finish(matches: readonly Match[]): readonly Match[] {
    this.made += Math.max(0, matches.length - 1);
    this.check(0);
    return matches;
  }

  private check(pending: number): void {
    if (this.made + pending > this.maxRules) throw new LimitError('flattened rules', this.maxRules, '--max-rules');
  }
}
