import { masked } from '../../engines/shared/elements/ternary.js';
import type { Layout } from '../../engines/shared/elements/types.js';
import { NO_MATCH, type Rule, tablesByPriority } from '../model/device.js';
import { InputError, quoted } from '../model/input-error.js';
import { addressBits, addressField, parsePrefix } from '../model/values/addresses.js';
import { inclusive, parseNumber } from '../model/values/numbers.js';
import { eachLine, type Format, withoutComment } from './shared/format.js';

const FILTER =
  /^@(\S+)\s+(\S+)\s+(\d+)\s*:\s*(\d+)\s+(\d+)\s*:\s*(\d+)\s+(\w+)\/(\w+)(?:\s+(0x\w+)\/(0x\w+))?(?:\s+(\w.*))?$/i;

/** ClassBench filters as five-tuples. The earlier line wins; a test of the flags column is not modelled. */
export const classbench: Format = {
  id: 'classbench',
  guessRank: 40,
  identifies: (line) => /^@[\da-f.:]+\//i.test(line),
  resembles: (line) => line.startsWith('@') || /^\d+\.\d+\./.test(line),
  read(source) {
    const rules: Rule[] = [];
    const bits = addressBits(source.lines[0]!.text.split('/', 1)[0]!);
    eachLine(source, (text, line) => {
      const [, src, dst, ...columns] = FILTER.exec(withoutComment(text)) ?? [];
      if (src === undefined)
        throw new InputError(`${quoted(text)} is not "@source destination low : high low : high protocol/mask"`);
      const number = (column: number, width: number, what: string): bigint =>
        parseNumber(columns[column] ?? '0', width, what);
      const ports = (column: number): [bigint, bigint] =>
        inclusive(
          number(column, 16, 'port'),
          number(column + 1, 16, 'port'),
          `${columns[column]} : ${columns[column + 1]}`,
        );
      const flags = masked(number(6, 16, 'flags value'), number(7, 16, 'flags mask'));
      rules.push({
        matches: [
          [
            parsePrefix(src, bits),
            parsePrefix(dst!, bits),
            ports(0),
            ports(2),
            masked(number(4, 8, 'protocol'), number(5, 8, 'protocol mask')),
          ],
        ],
        action: columns[8] ?? 'match',
        flow: 'stop',
        table: 'main',
        priority: -rules.length,
        file: source.file,
        line,
        unmodelled: flags.mask === 0n ? undefined : { names: ['flags'], text: `flags ${flags.value}/${flags.mask}` },
      });
    });
    const layout: Layout = [
      addressField('src', bits),
      addressField('dst', bits),
      { name: 'sport', type: 'range', bits: 16, notation: 'port' },
      { name: 'dport', type: 'range', bits: 16, notation: 'port' },
      { name: 'proto', type: 'tbv', bits: 8, notation: 'protocol' },
    ];
    return { layout, rules, tables: tablesByPriority(rules, NO_MATCH) };
  },
};
