import type { Hop, NetworkResult } from '../../../analysis/network/result.js';
import { formatCount } from '../../report/counts.js';
import { type Line, paint } from '../paint.js';
import { becomes, doubts, exampleLines, firstFew, ruleLine, some, traffic } from './wording.js';

const devices = (hops: readonly Hop[]): string => hops.map(({ device }) => device).join(' -> ');
const hopLines = (hops: readonly Hop[]): Line[] =>
  firstFew(hops, (hop) => ruleLine(`    at ${hop.device} by `, hop), '    ');

export function networkLines(result: NetworkResult): Line[] {
  const { loops, blackHoles, reachability, truncated, loopingAddresses, loopingPrefixes = [], undecided } = result;
  return [
    ...loops.flatMap((loop) => [
      [
        paint('red', loop.certain ? 'Loop' : 'Possible loop'),
        `: ${devices(loop.cycle)} -> ${loop.cycle[0]!.device}: ${traffic(loop)}`,
      ],
      ...hopLines(loop.cycle),
      ...exampleLines(loop),
    ]),
    ...(truncated ? [`Only the first ${loops.length} loops are listed.`] : []),
    ...blackHoles.flatMap((hole) => [
      [
        paint('red', hole.certain ? 'Black hole' : 'Possible black hole'),
        `: ${devices(hole.path)} -> ${hole.to}, which has no rule for ${traffic(hole)}`,
      ],
      ...hopLines(hole.path),
      ...exampleLines(hole),
    ]),
    ...reachability.flatMap((way) => [
      [
        paint('bold', `${way.from} ${way.certain ? 'reaches' : 'may reach'} ${way.to}`),
        ` with ${traffic(way)}${becomes(way)}`,
      ],
      ...hopLines(way.path),
      ...exampleLines(way),
    ]),
    ...(loopingAddresses
      ? [`Destinations that loop: ${formatCount(loopingAddresses)} (${some(loopingPrefixes)}).`]
      : []),
    ...(undecided.length > 0
      ? [
          [paint('yellow', 'Undecided'), ': some packets cannot be followed, so there may be more to find.'],
          ...doubts(undecided),
        ]
      : []),
    `Loops: ${loops.length}. Black holes: ${blackHoles.length}. ${result.morePairs ? `Only ${formatCount(reachability.length)} of the pairs that connect are listed; for others, give --from or --to.` : `Pairs of devices that connect: ${reachability.length}.`}`,
  ];
}
