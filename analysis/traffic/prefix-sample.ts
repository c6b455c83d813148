import { ones } from '../../engines/shared/elements/ternary.js';
import type { Field, Ternary } from '../../engines/shared/elements/types.js';
import { FAMILY_BIT, IPV4_PADDING, parseAddresses } from '../../rules/model/values/addresses.js';
import { formatPoint, formatValue } from '../../rules/model/values/format-value.js';
import type { Sample } from './index.js';
import { HOSTS } from './likely-packet.js';
import { phrase } from './phrase.js';

/** Gives what `sampleOf` does for one prefix of a route table, with no diagram. A full table has tens of thousands of dead ones. */
export function prefixSampler(field: Field): (prefix: Ternary) => Sample {
  const { name, notation, bits } = field;
  const texts = [
    ...(notation === 'ipv6' ? [] : [HOSTS[4].dst, '1.0.0.1']),
    ...(notation === 'ipv4' ? [] : [HOSTS[6].dst]),
  ];
  const likely = texts.map((text) => parseAddresses(text, bits)[0]!.value);
  const [opening, closing] = phrase(new Map([[name, '?']])).split('?');
  const opensExample = opening!.replace('traffic', 'a packet');
  const words = (value: Ternary): string => opening + formatValue(field, value) + closing;
  return (prefix) => {
    const { value, mask } = prefix;
    const isIpv4 = value >> 128n === 0n;
    const padding = notation === 'dual' && isIpv4 ? IPV4_PADDING : 0n;
    const size = (ones(bits) - mask + 1n) >> padding;
    const address = likely.find((own) => (own & mask) === value) ?? (size > 1n ? value | (1n << padding) : value);
    const isEverything = mask === (notation === 'dual' ? FAMILY_BIT : 0n);
    const point = formatPoint(field, address);
    return {
      packets: `${size}`,
      example: { [name]: point },
      traffic: isEverything
        ? phrase(new Map(), notation === 'dual' ? `IPv${isIpv4 ? 4 : 6}` : undefined)
        : words(prefix),
      exampleTraffic: opensExample + point + closing,
    };
  };
}
