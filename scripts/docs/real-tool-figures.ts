// The docs' table of the checks against real tools.

import { formatCount } from '../../harness/report/counts.js';
import type { Tally } from '../real-tools/tally.js';
import { grid } from './grid.js';

export type StoredTally = Tally & { readonly kind: string };

const KINDS: Readonly<Record<string, string>> = {
  netfilter: 'Five netfilter tables, IPv4',
  nftables: 'nftables',
  scripts: 'Shell scripts',
  mistakes: 'Commands with mistakes, IPv4 and IPv6',
  networks: 'Networks of four routers, IPv4 and IPv6',
  hosts: 'Firewalls as common tools write them',
  migrations: 'iptables, listed and translated to nftables',
  pipelines: 'OpenFlow pipelines',
  routes: 'Route tables, IPv4 and IPv6',
  policies: 'Routing policies, with their route tables',
  spellings: 'Rules as people type them, IPv4 and IPv6',
};

const withUndecided = (all: number, undecided: number): string =>
  all === 0 ? '-' : `${formatCount(all)} (${((100 * undecided) / all).toFixed(1)}%)`;

export function realToolChecks(tallies: readonly StoredTally[]): string {
  return grid(
    ['Kind', 'Rule sets', 'Packets', 'Printouts', 'Contradicted', 'Over a limit', 'Left out'],
    tallies.map(({ comparisons: { equivalent, undecided, different }, ...tally }) => [
      KINDS[tally.kind]!,
      formatCount(tally.ruleSets),
      withUndecided(tally.packets, tally.undecided),
      withUndecided(equivalent + undecided + different, undecided),
      ...[tally.contradicted, tally.overLimit, tally.leftOut].map((count) => formatCount(count)),
    ]),
  );
}
