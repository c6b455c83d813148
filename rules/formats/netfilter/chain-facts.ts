// What a path needs to know about all the rules under a base chain. They can be 100,000, so they are looked at once.

import type { Layout, Match } from '../../../engines/shared/elements/types.js';
import { everyStep } from '../../model/behaviour.js';
import type { Rule } from '../../model/device.js';
import { destinationTypesIn } from './address-types.js';

export class ChainFacts {
  /** For each field, the first rule that gives it a new value. */
  readonly writers = new Map<string, Rule>();
  readonly changesState: boolean = false;
  readonly destinationTypes: readonly string[];
  private readonly tested = new Map<string, boolean>();

  constructor(
    readonly rules: readonly Rule[],
    private readonly layout: Layout,
    private readonly everything: Match,
  ) {
    this.destinationTypes = destinationTypesIn(rules);
    for (const rule of rules) {
      if (!rule.steps) continue;
      for (const step of everyStep(rule.steps)) {
        this.changesState ||= 'field' in step && step.field === 'state';
        if ((step.do === 'set' || step.do === 'forget') && !this.writers.has(step.field))
          this.writers.set(step.field, rule);
      }
    }
  }

  tests(field: string): boolean {
    if (!this.tested.has(field)) {
      const f = this.layout.findIndex(({ name }) => name === field);
      const isTest = ({ matches, conditions }: Rule): boolean | undefined =>
        (f >= 0 && matches.some((match) => match[f] !== this.everything[f])) ||
        conditions?.some(({ steadyWhile }) => steadyWhile?.includes(field));
      this.tested.set(field, this.rules.some(isTest));
    }
    return this.tested.get(field)!;
  }
}
