import type { Link } from '../../datasets/formats/topology.js';
import { selectTables } from '../../datasets/rules/flatten.js';
import { groupBy, NO_ROUTE } from '../../datasets/rules/rule-set.js';
import { type PacketSets, type Packets, packetsOf, unionOf } from '../sets/packet-sets.js';
import { nextStations, type Station } from './stations.js';
import { type Outcome, outcomesOf, type WalkOptions } from './walk.js';

export interface Edge {
  readonly from: Station;
  readonly to: Station;
  readonly packets: Packets;
  readonly outcomes: readonly Outcome[];
}

/** One packet's step: the edge, and the rule that sends it there. */
export interface Step {
  readonly edge: Edge;
  readonly outcome: Outcome;
}

/** Stations joined by edges that are labelled with sets of packets. Headers never change along a path. */
export class ForwardingGraph {
  readonly edges = new Map<Station, Edge[]>();
  /** The packets for which a station has no rule. */
  readonly unrouted = new Map<Station, Packets>();

  constructor(
    readonly stations: readonly Station[],
    links: readonly Link[],
    private readonly scope: Packets,
    private readonly sets: PacketSets,
    options: WalkOptions,
  ) {
    const union = (outcomes: readonly Outcome[]): Packets => sets.keep(packetsOf(sets, outcomes));
    for (const from of stations) {
      const all = outcomesOf(from.ruleSet, selectTables(from.ruleSet, undefined)[0]!, scope, sets, options);
      const moves = all.flatMap((outcome) =>
        (outcome.rule?.outputs ?? [])
          .flatMap((output) => nextStations(from, output, stations, links))
          .map((to) => ({ to, outcome })),
      );
      this.edges.set(
        from,
        Array.from(
          groupBy(moves, ({ to }) => to),
          ([to, own]) => {
            const outcomes = own.map(({ outcome }) => outcome);
            return { from, to, outcomes, packets: union(outcomes) };
          },
        ),
      );
      this.unrouted.set(from, union(all.filter(({ rule, action }) => rule === null || action === NO_ROUTE)));
    }
  }

  /** The step that some of these packets take along an edge. */
  stepOf(edge: Edge, packets: Packets): Step {
    return { edge, outcome: edge.outcomes.find((outcome) => this.sets.overlaps(outcome.packets, packets))! };
  }

  /** The packets that take all these steps. */
  along(steps: readonly Step[]): Packets {
    return steps.reduce((packets, { outcome }) => this.sets.and(packets, outcome.packets), this.scope);
  }

  /** For each station, the packets that can travel on from it for ever: a greatest fixed point. */
  endless(): Map<Station, Packets> {
    const { sets } = this;
    const endless = new Map(this.stations.map((station) => [station, this.scope]));
    for (let changed = true; changed; ) {
      changed = false;
      for (const [station, edges] of this.edges) {
        const onward = unionOf(
          sets,
          edges.map(({ to, packets }) => sets.and(packets, endless.get(to)!)),
        );
        changed ||= onward !== endless.get(station);
        endless.set(station, onward);
      }
    }
    return endless;
  }

  /** The cycle that some of these endless packets end up in. */
  cycleFrom(start: Station, packets: Packets, endless: ReadonlyMap<Station, Packets>): Step[] {
    const { sets } = this;
    const steps: Step[] = [];
    for (let station = start, left = packets; ; ) {
      const seenAt = steps.findIndex(({ edge }) => edge.from === station);
      if (seenAt >= 0) return steps.slice(seenAt);
      const onward = (edge: Edge): Packets => sets.and(left, endless.get(edge.to)!);
      const edge = this.edges.get(station)!.find((candidate) => sets.overlaps(candidate.packets, onward(candidate)))!;
      const step = this.stepOf(edge, onward(edge));
      steps.push(step);
      left = sets.and(onward(edge), step.outcome.packets);
      station = edge.to;
    }
  }

  /** For each station that packets from these reach: all that arrive, and a shortest path for some of them. */
  reach(sources: readonly Station[]): Map<Station, { packets: Packets; path: Step[] }> {
    const { sets } = this;
    const reached = new Map<Station, { packets: Packets; path: Step[] }>();
    const waves = sources.map((station) => ({ station, packets: this.scope, edges: [] as Edge[] }));
    for (const wave of waves) {
      for (const edge of this.edges.get(wave.station)!) {
        const before = reached.get(edge.to);
        const fresh = sets.minus(sets.and(wave.packets, edge.packets), before?.packets ?? sets.none);
        if (fresh === sets.none) continue;
        const edges = [...wave.edges, edge];
        reached.set(edge.to, {
          packets: sets.or(before?.packets ?? sets.none, fresh),
          path: before?.path ?? this.stepsOf(edges, fresh),
        });
        waves.push({ station: edge.to, packets: fresh, edges });
      }
    }
    return reached;
  }

  private stepsOf(edges: readonly Edge[], packets: Packets): Step[] {
    let left = packets;
    return edges.map((edge) => {
      const step = this.stepOf(edge, left);
      left = this.sets.and(left, step.outcome.packets);
      return step;
    });
  }
}
