import type { Census, ReplayNetwork } from '../../replayer.js';
import { ListPool } from '../tables/list-pool.js';
import type { AclTables, Destinations } from './filters.js';
import { NO_CYCLE, PortGraph } from './port-graph.js';
import { RunningTotals } from './running-totals.js';
import { WitnessFilters } from './witness-filters.js';

/** Adds up an engine's classes of addresses, each with the actions that its model has for them. */
export class CensusTaker {
  private readonly vectors = new ListPool();
  private readonly hasCycle: boolean[] = [];
  private readonly graph: PortGraph;
  private readonly running: RunningTotals;

  constructor(
    private readonly network: ReplayNetwork,
    tables: AclTables,
  ) {
    this.graph = new PortGraph(network);
    this.running = new RunningTotals(network, this.graph, new WitnessFilters(tables));
  }

  add(actions: Int32Array, row: number, size: number, destinations: () => Destinations): void {
    if (size === 0) return;
    const id = this.vectors.intern(actions, this.network.devices.length, row);
    this.hasCycle[id] ??= this.graph.findCycle(actions, row) !== NO_CYCLE;
    this.running.add(1, { actions, row, hasCycle: this.hasCycle[id], hasHoles: false, size, destinations });
  }

  get census(): Census {
    return { classes: this.vectors.count, loopingAddresses: this.running.totals.loopingAddresses };
  }
}
