import { InputError, quoted } from '../../rules/input-error.js';
import type { RuleSet } from '../../rules/rule-set.js';
import { CHAINED_FILTER } from '../../rules/semantics.js';
import type { AddressBits } from '../../rules/values/addresses.js';
import { DUAL_BITS } from '../../rules/values/addresses.js';
import { splitLines } from '../decode.js';
import type { Format, Source } from '../format.js';
import type { Chain } from './chains.js';
import { ChainReader, withoutLead } from './chains.js';
import type { Firewall } from './device.js';
import { readDevice } from './device.js';
import { INTERNAL_FIELDS, MARK } from './effects.js';
import { readFilterTable } from './filter-table.js';
import { addressWidth, rulesOf } from './tables.js';

const INCOMPLETE =
  /^\s*#\s*(Warning: ip6?tables-(legacy|nft) tables present|Table .* (is incompatible|contains incompatible)|.*WARNING: .*(legacy|incompatible))/i;

/** iptables itself says so when there are rules that it cannot show. */
function doubtsOf({ text, file, notes }: Source): NonNullable<RuleSet['doubts']> {
  if (!/tables present|incompatible/i.test(text)) return [];
  return splitLines(text).flatMap((line, i) => {
    if (!INCOMPLETE.test(line)) return [];
    const reason = `the dump says that it is incomplete: ${quoted(line.replace(/^\s*#\s*/, ''))}`;
    notes.push(`${file}:${i + 1}: ${reason}`);
    return [{ line: i + 1, reason }];
  });
}

/** iptables-save, ip6tables-save, `iptables -S` and plain commands. */
export const iptables: Format = {
  id: 'iptables',
  guessRank: 20,
  semantics: { ...CHAINED_FILTER, internalFields: INTERNAL_FIELDS, otherFields: [MARK] },
  identifies: (line) =>
    /^(\*(filter|nat|mangle|raw|security)$|:\S+ +(ACCEPT|DROP|-) +\[|(-[AINPt]|--(append|insert|policy|new-chain))\s+\w)/i.test(
      withoutLead(line),
    ),
  resembles: (line) => /^([*:]\w|--?[a-z]|COMMIT$)/i.test(withoutLead(line)),
  read(source) {
    const reader = new ChainReader(source);
    const merged = reader.tables();
    const filter = merged.get('filter');
    const widthOf = (chains: readonly ReadonlyMap<string, Chain>[]): AddressBits =>
      addressWidth(source, chains.flatMap(rulesOf));
    if (source.options.reading === 'paper') return readFilterTable(source, filter, widthOf(filter ? [filter] : []));
    const { families } = reader;
    const bits = widthOf([...merged.values()]);
    // A line for one family alone means that the file is for both, unless every line is for that one.
    const hasBoth = families.length === 2 || (families.length === 1 && !reader.isAllFor(families[0]!));
    const firewalls: Firewall[] = hasBoth
      ? ([4, 6] as const).map((family) => ({ bits: family === 4 ? 32 : 128, tables: reader.tables(family) }))
      : [{ bits: families[0] === 6 ? 128 : bits, tables: merged }];
    return {
      ...readDevice(source, firewalls, reader.isDump),
      doubts: doubtsOf(source),
      forEngines() {
        try {
          return readFilterTable(source, filter, widthOf(filter ? [filter] : []));
        } catch (error) {
          if (!hasBoth || !(error instanceof InputError) || !filter) throw error;
          return readFilterTable(source, filter, DUAL_BITS);
        }
      },
    };
  },
};
