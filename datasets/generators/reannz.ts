import type { Random } from '../../engines/shared/elements/random.js';
import { parseDevice } from '../../rules/formats/read.js';
import { formatAddress } from '../../rules/model/values/addresses.js';
import { workloadOfDevice } from '../../rules/model/workload.js';
import { type Generator, scaled } from './generator.js';
import { globalPrefixes } from './routes.js';

export const REANNZ_PREFIXES = 1159;

const TO_CONTROLLER = [
  'arp',
  'icmp',
  'ip,nw_proto=89',
  'udp,nw_dst=224.0.0.9',
  'tcp,tp_src=179',
  'tcp,tp_dst=179',
  'tcp,tp_src=646',
  'tcp,tp_dst=646',
  'udp,tp_dst=646',
  'udp,tp_dst=520',
];

/** The flow table of an OpenFlow IP router: control traffic to the controller, above routes, above a default drop. */
export function reannzFlows(random: Random, scale: number): string {
  const routes = Array.from(
    globalPrefixes(random, scaled(REANNZ_PREFIXES, scale)),
    ([address, length]) =>
      `priority=${100 + length},ip,dl_dst=02:00:00:00:00:01,nw_dst=${formatAddress(BigInt(address), 32)}/${length},actions=output:${1 + random.below(4)}`,
  );
  return [
    ...TO_CONTROLLER.map((match) => `priority=1000,${match},actions=controller`),
    ...routes,
    'priority=0,actions=drop',
    '',
  ].join('\n');
}

export const reannz: Generator = (random, scale) =>
  workloadOfDevice(parseDevice(reannzFlows(random, scale), 'generated'));
