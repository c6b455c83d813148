// Engines are given a firewall's filter table, and the analyses the whole device. One rule set stands for both.
import type { RuleSet } from './rule-set.js';

type View = Pick<RuleSet, 'layout' | 'rules' | 'tables'>;

const untouched = new WeakSet<RuleSet>();

/** A rule set that shows only a part of the device. That part is made when first asked for, as most uses need only one. */
export function showing(whole: RuleSet, makeView: () => View): RuleSet {
  let made: View | undefined;
  const view = (): View => {
    made ??= makeView();
    return made;
  };
  const { format, file, notes, semantics } = whole;
  const ruleSet: RuleSet = {
    format,
    file,
    notes,
    semantics,
    get layout() {
      return view().layout;
    },
    get rules() {
      return view().rules;
    },
    get tables() {
      return view().tables;
    },
    device: {
      whole,
      get shownAs() {
        return view().tables;
      },
    },
  };
  untouched.add(ruleSet);
  return ruleSet;
}

/** What the analyses work on. A program that has put tables of its own into a copy is taken at its word. */
export function deviceOf(ruleSet: RuleSet): RuleSet {
  const { device } = ruleSet;
  return device && (untouched.has(ruleSet) || device.shownAs === ruleSet.tables) ? device.whole : ruleSet;
}
