import { parseTernary } from '../../engines/shared/elements/ternary.js';
import { NO_MATCH, type Rule, tablesByPriority } from '../model/device.js';
import { InputError, quoted } from '../model/input-error.js';
import { eachLine, type Format, withoutComment } from './shared/format.js';
import { LastColumns } from './shared/last-columns.js';

const VECTOR = /^[01*x]+$/i;

/** Checks a vector against the width of those before it, and returns it without the commas between bytes. */
export function checkedVector(text: string, width: number | undefined): string {
  const vector = text.replaceAll(',', '');
  if (!VECTOR.test(vector)) throw new InputError(`${quoted(text)} is not a vector of 0, 1 and * or x`);
  if (width !== undefined && vector.length !== width) {
    throw new InputError(`mixed widths: this vector has ${vector.length} bits, and those before it ${width}`);
  }
  return vector;
}

/** One ternary vector a line, optionally followed by an action. The earlier line wins. */
export const tbv: Format = {
  id: 'tbv',
  guessRank: 90,
  identifies: (line) => /^[01*x][01*x,]*(\s|$)/i.test(line),
  resembles: (line) => {
    const word = line.split(/\s/, 1)[0]!;
    return 2 * word.replace(/[^01*x]/gi, '').length > word.length;
  },
  read(source) {
    const rules: Rule[] = [];
    let width: number | undefined;
    const lastColumns = new LastColumns(source, 'tbv');
    eachLine(source, (text, line) => {
      const words = withoutComment(text).split(/\s+/);
      // Groups of bits may stand apart if they are of one size. Anything else starts the action.
      const firstWord = words.findIndex(
        (word, i) => i > 0 && !(word.length === words[0]!.length && /^[01*x,]+$/i.test(word)),
      );
      const groups = firstWord < 0 ? words.length : firstWord;
      const vector = checkedVector(words.slice(0, groups).join(''), width);
      width = vector.length;
      const action = words.slice(groups).join(' ') || 'match';
      lastColumns.check(action, line);
      rules.push({
        matches: [[parseTernary(vector)]],
        action,
        flow: 'stop',
        table: 'main',
        priority: -rules.length,
        file: source.file,
        line,
      });
    });
    const layout = [{ name: 'bits', type: 'tbv', bits: width!, notation: 'bits' }] as const;
    return { layout, rules, tables: tablesByPriority(rules, NO_MATCH) };
  },
};
