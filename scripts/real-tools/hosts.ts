// Rule sets in the shapes that common tools write. Each probe must get a sure answer, and the kernel must agree.
import { readFileSync } from 'node:fs';
import { query } from '../../library/analyses.js';
import { parseRules } from '../../library/rules.js';
import { PROBES } from './host-probes.js';
import { crossHost } from './netfilter.js';
import { expressionOf, run, type Tally } from './tally.js';

export function checkCommonHosts(_: number, __: unknown, tally: Tally): void {
  for (const [i, { file, chain, expect, packet }] of PROBES.entries()) {
    const text = readFileSync(file, 'utf8');
    run('nft flush ruleset');
    const [seen] = crossHost(file.endsWith('.nft') ? 'nft' : 'iptables', [
      { text, packets: [{ ...packet, flags: 2, sport: 2000 + i }] },
    ]);
    const { verdict } = query(parseRules(text, file), expressionOf(packet), { chain, expect });
    const agrees = seen?.text === text && (seen.fates[0] !== null) === (expect === 'ACCEPT');
    tally.packets++;
    tally.check(
      verdict === 'holds' && agrees,
      `${verdict} for ${expressionOf(packet)} on ${file}`,
      JSON.stringify(seen?.fates),
    );
  }
  tally.ruleSets = new Set(PROBES.map(({ file }) => file)).size;
}
