import type { Topology } from '../datasets/formats/topology.js';
import { InputError } from '../datasets/rules/input-error.js';
import { unknownName } from '../datasets/rules/nearest.js';
import { groupBy } from '../datasets/rules/rule-set.js';
import { type Answer, answerOf, type RuleRef, refOf, type Sample, sampleOf } from './answer.js';
import { select } from './query/selection.js';
import { type AnalysisOptions, createSets, onAnyEngine } from './sets/choose-sets.js';
import { type Packets, packetsOf, unionOf } from './sets/packet-sets.js';
import { ForwardingGraph, type Step } from './walk/forwarding-graph.js';
import { stationsOf } from './walk/stations.js';
import { startingPackets } from './walk/walk.js';

export interface NetworkOptions extends AnalysisOptions {
  /** An expression, as for `query`, that picks the packets to look at. */
  readonly packets?: string;
  /** Limit reachability to paths from or to these devices. */
  readonly from?: string;
  readonly to?: string;
}

export interface Hop extends RuleRef {
  readonly device: string;
}

export interface Journey extends Sample {
  readonly from: string;
  readonly to: string;
  /** The rules that the example packet meets. */
  readonly path: readonly Hop[];
}

export interface NetworkResult extends Answer {
  /** A packet is listed under one of its loops. */
  readonly loops: readonly (Sample & { readonly cycle: readonly Hop[] })[];
  /** Whether `loops` was cut short. */
  readonly truncated: boolean;
  /** Packets that `from` sends to `to`, which has no rule for them. A rule that drops them is not a black hole. */
  readonly blackHoles: readonly Journey[];
  readonly reachability: readonly Journey[];
}

const MOST_LOOPS = 100;

const hopsOf = (steps: readonly Step[]): Hop[] =>
  steps.map(({ edge, outcome }) => ({ device: edge.from.device, ...refOf(outcome.rule!) }));

/** Forwarding loops, black holes and reachability. Packets may start at any port of any device. */
export function network(topology: Topology, options: NetworkOptions = {}): NetworkResult {
  return onAnyEngine(Object.values(topology.devices), options, (chosen) => analyseNetwork(topology, chosen));
}

function analyseNetwork(topology: Topology, options: NetworkOptions): NetworkResult {
  const names = Object.keys(topology.devices);
  if (names.length === 0) throw new InputError('the network has no devices');
  for (const name of [options.from, options.to, ...topology.links.flatMap(({ from, to }) => [from, to])]) {
    if (name !== undefined && !names.includes(name)) throw unknownName('device', name, names);
  }
  const unaligned = stationsOf(topology);
  const selection = select(
    unaligned.map(({ ruleSet }) => ruleSet),
    options.packets ?? 'any',
  );
  const stations = unaligned.map((station, i) => ({ ...station, ruleSet: selection.ruleSets[i]! }));
  const { layout } = selection.ruleSets[0]!;
  const sets = createSets(selection.ruleSets, selection.matches, options);
  const scope = sets.keep(sets.and(selection.packets(sets), sets.of(startingPackets(layout))));
  const graph = new ForwardingGraph(stations, topology.links, scope, sets, options);
  const journey = (path: Step[], packets: Packets): Journey => ({
    from: path[0]!.edge.from.device,
    to: path.at(-1)!.edge.to.device,
    packets: sampleOf(sets, layout, packets).packets,
    example: sampleOf(sets, layout, sets.and(packets, graph.along(path))).example,
    path: hopsOf(path),
  });

  const endless = graph.endless();
  const loops: NetworkResult['loops'][number][] = [];
  let unlisted = unionOf(sets, [...endless.values()]);
  while (unlisted !== sets.none && loops.length < MOST_LOOPS) {
    const start = stations.find((station) => sets.overlaps(endless.get(station)!, unlisted))!;
    const cycle = graph.cycleFrom(start, sets.and(endless.get(start)!, unlisted), endless);
    loops.push({ cycle: hopsOf(cycle), ...sampleOf(sets, layout, sets.and(graph.along(cycle), unlisted)) });
    unlisted = sets.minus(unlisted, graph.along(cycle));
  }

  const lost = [...graph.edges.values()]
    .flat()
    .map((edge) => ({ edge, packets: sets.and(edge.packets, graph.unrouted.get(edge.to)!) }));
  const blackHoles = Array.from(
    groupBy(
      lost.filter(({ packets }) => packets !== sets.none),
      ({ edge }) => JSON.stringify([edge.from.device, edge.to.device]),
    ).values(),
    (own) => journey([graph.stepOf(own[0]!.edge, own[0]!.packets)], packetsOf(sets, own)),
  );

  const reachability = names
    .filter((from) => from === (options.from ?? from))
    .flatMap((from) => {
      const arrivals = [...graph.reach(stations.filter(({ device }) => device === from))];
      const wanted = arrivals.filter(([{ device }]) => device !== from && device === (options.to ?? device));
      return Array.from(groupBy(wanted, ([{ device }]) => device).values(), (own) =>
        journey(
          own[0]![1].path,
          unionOf(
            sets,
            own.map(([, { packets }]) => packets),
          ),
        ),
      );
    });

  const answer = answerOf(sets, Object.values(topology.devices));
  return {
    loops,
    truncated: unlisted !== sets.none,
    blackHoles,
    reachability,
    ...answer,
    notes: [...(topology.notes ?? []), ...answer.notes],
  };
}
