// Twenty thousand DNAT rules leave as many kinds of rewritten packet, but the tables after them can tell only a few of those
// apart. So those tables are walked once for each kind that they can.

import { isIntervals } from '../../engines/shared/elements/fields.js';
import { includesValue } from '../../engines/shared/elements/intervals.js';
import { ones } from '../../engines/shared/elements/ternary.js';
import type { Field, Value } from '../../engines/shared/elements/types.js';
import type { Step } from '../../rules/model/behaviour.js';
import { everyStep, fieldsReadBy } from '../../rules/model/behaviour.js';
import type { Rule } from '../../rules/model/device.js';
import type { Matcher } from './matcher.js';
import type { Rewrites } from './rewrites.js';
import { counterOf } from './steps.js';

/** How some tables and steps depend on what has been rewritten before them. */
export class Footprint {
  /** Fields whose very content matters. */
  private readonly exact = new Set<string>();
  /** For the others: the single values that rules test, and all their other tests. */
  private readonly tested = new Map<string, { readonly points: Set<bigint>; readonly others: Map<string, Value> }>();

  constructor(
    private readonly matcher: Matcher,
    rules: Iterable<Rule>,
    steps: readonly Step[],
  ) {
    for (const rule of rules) {
      for (const match of rule.matches)
        match.forEach((value, f) => void (matcher.constrains(f, value) && this.noteTest(matcher.layout[f]!, value)));
      for (const { steadyWhile = [] } of rule.conditions ?? []) for (const field of steadyWhile) this.exact.add(field);
      for (const { fields = [] } of rule.feeds ?? []) for (const field of fields) this.exact.add(field);
      if (rule.steps) this.noteSteps(rule.steps);
    }
    this.noteSteps(steps);
  }

  /** The same for any two rewrites that the tables treat alike, and on which they make the same changes. */
  signature({ fields }: Rewrites): string {
    const parts: string[] = [];
    for (const [name, content] of fields) {
      const tests = this.tested.get(name);
      const field = this.matcher.field(name);
      const isConstant = field && content.label === undefined && content.fixed.mask === ones(field.bits);
      if (this.exact.has(name) || (tests && !isConstant)) parts.push(`${name}=${content.key}`);
      else if (tests) parts.push(`${name}~${outcomes(tests.points, tests.others.values(), content.fixed.value)}`);
    }
    return parts.sort().join(' ');
  }

  private noteTest(field: Field, value: Value): void {
    const tests = this.tested.get(field.name) ?? { points: new Set(), others: new Map() };
    this.tested.set(field.name, tests);
    if (isIntervals(value) ? value.length === 2 && value[0]! + 1n === value[1] : value.mask === ones(field.bits)) {
      tests.points.add(isIntervals(value) ? value[0]! : value.value);
    } else {
      tests.others.set(isIntervals(value) ? value.join() : `${value.value}/${value.mask}`, value);
    }
  }

  private noteSteps(steps: readonly Step[]): void {
    for (const step of everyStep(steps)) {
      const tests = step.do === 'if' ? [step.test] : step.do === 'assume' ? step.never.flat() : [];
      for (const field of tests.flatMap(fieldsReadBy)) this.exact.add(field);
      if (step.do === 'forget') this.exact.add(counterOf(step));
      if (step.do === 'copy') this.exact.add(step.from.field).add(step.to.field);
      // Where a step leaves a field as it finds it, in part or by chance, what it finds is part of the result.
      if ('field' in step) this.exact.add(step.field);
    }
  }
}

function outcomes(points: ReadonlySet<bigint>, others: Iterable<Value>, point: bigint): string {
  let passed = points.has(point) ? `${point}:` : '';
  for (const value of others)
    passed += (isIntervals(value) ? includesValue(value, point) : (point & value.mask) === value.value) ? '1' : '0';
  return passed;
}
