import { InputError } from '../../model/input-error.js';
import { addressBits, parseNetwork } from '../../model/values/addresses.js';
import { parsePorts, parseProtocol } from './exact-reading.js';
import type { RuleText, Test } from './options.js';

/** Empty for a test that every packet passes. */
function meaningOf({ option, values }: Test): string {
  const text = values[0] ?? '';
  if (option === '--source' || option === '--destination') {
    const { value, mask } = text === '0/0' ? { value: 0n, mask: 0n } : parseNetwork(text, addressBits(text));
    return mask === 0n ? '' : `${option} ${value}/${mask}`;
  }
  if (option === '--protocol') return parseProtocol(text) === null ? '' : `${option} ${parseProtocol(text)}`;
  if (option === '--syn') return '--tcp-flags ACK,FIN,RST,SYN SYN';
  if (/ports?$/.test(option)) return `${option} ${parsePorts(text)}`;
  const isList = option === '--state' || option === '--tcp-flags';
  return [option, ...values.map((value) => (isList ? value.toUpperCase().split(',').sort().join() : value))].join(' ');
}

/** The same for two ways of writing one rule, which is how `-D` finds the rule to delete. */
export function spellingOf({ tests, others, comment, isGoto, targetOptions }: RuleText): string {
  const spelt = tests.map((test) => {
    try {
      return meaningOf(test).replace(/^--/, test.negated ? '!' : '');
    } catch (error) {
      // A value that cannot be read is reported if its rule is still there at the end.
      if (error instanceof InputError) return JSON.stringify(test);
      throw error;
    }
  });
  return JSON.stringify([spelt.filter(Boolean).sort(), others, comment, isGoto, targetOptions]);
}
