import type { Census, ReplayNetwork } from '../../replayer.js';
import { ListPool } from '../tables/list-pool.js';
import type { AclTables } from './filters.js';
import { NO_CYCLE, PortGraph } from './port-graph.js';
import { SymbolicFilters } from './symbolic-filters.js';

/** Adds up an engine's ranges of addresses, each with the actions that its model has for them. */
export class CensusTaker {
  private readonly vectors = new ListPool();
  private readonly graph: PortGraph;
  private readonly filters: SymbolicFilters;
  /** For each class that can loop, how many addresses of a range do. */
  private readonly looping = new Map<number, (low: number, end: number) => number>();
  private loopingAddresses = 0;

  constructor(
    private readonly network: ReplayNetwork,
    tables: AclTables,
  ) {
    this.graph = new PortGraph(network);
    this.filters = new SymbolicFilters(tables);
  }

  add(low: number, end: number, actions: Int32Array, row: number): void {
    const { vectors, graph, looping } = this;
    const firstNew = vectors.count;
    const id = vectors.intern(actions, this.network.devices.length, row);
    if (id === firstNew && graph.findCycle(actions, row) !== NO_CYCLE)
      looping.set(id, this.filters.addressesOn(graph.cycles(actions, row)));
    this.loopingAddresses += looping.get(id)?.(low, end) ?? 0;
  }

  get census(): Census {
    return { classes: this.vectors.count, loopingAddresses: this.loopingAddresses };
  }
}
